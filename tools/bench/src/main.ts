import { regenerate } from "../../validate/src/report";
import { multilevel } from "./amli";
import { boundary } from "./boundary";
import { certified } from "./certified";
import { cohomology } from "./cohomology";
import { compression } from "./compression";
import { control } from "./control";
import { forecast } from "./forecast";
import { majorant } from "./majorant";
import { meshes } from "./meshes";
import { scattering } from "./scattering";
import { splittings } from "./splittings";
import { stepping } from "./stepping";
import { cluster, interpolation, sweeps } from "./studies";

await regenerate("performance.md", {
  meshes,
  control,
  certified,
  majorant,
  stepping,
  multilevel,
  splittings,
  sweeps,
  interpolation,
  cluster,
  cohomology,
  boundary,
  compression,
  scattering,
  forecast,
});
