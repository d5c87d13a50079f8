import { installation } from "./installation";
import { periodic } from "./periodic";
import { regenerate } from "./report";
import { scattering } from "./scattering";

await regenerate("validation.md", { scattering, periodic, installation });
