import { regenerate } from "../../validate/src/report";
import { boundary } from "./boundary";
import { certified } from "./certified";
import { control } from "./control";
import { stepping } from "./stepping";

await regenerate("performance.md", { control, certified, stepping, boundary });
