import { regenerate } from "../../validate/src/report";
import { boundary } from "./boundary";
import { control } from "./control";

await regenerate("performance.md", { control, boundary });
