import { bounds } from "./adaptivity";
import { examples } from "./examples";
import { installation } from "./installation";
import { majorants } from "./majorants";
import { periodic } from "./periodic";
import { preconditioners } from "./preconditioners";
import { regenerate } from "./report";
import { scattering } from "./scattering";

await regenerate("validation.md", { scattering, periodic, preconditioners, bounds, majorants, examples, installation });
