import { regenerate } from "../../validate/src/report";
import { boundary } from "./boundary";
import { certified } from "./certified";
import { cohomology } from "./cohomology";
import { control } from "./control";
import { stepping } from "./stepping";

await regenerate("performance.md", { control, certified, stepping, cohomology, boundary });
