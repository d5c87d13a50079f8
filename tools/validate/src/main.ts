import { bounds } from "./adaptivity";
import { amliBlocks } from "./amli-blocks";
import { boundary } from "./boundary";
import { compression } from "./compression";
import { discontinuousBounds } from "./dg-bounds";
import { examples } from "./examples";
import { exterior } from "./exterior";
import { installation } from "./installation";
import { largeTests } from "./large-tests";
import { majorants } from "./majorants";
import { meshes } from "./meshes";
import { amliAlgebraic } from "./multilevel";
import { limitedOptima } from "./optima";
import { periodic } from "./periodic";
import { preconditioners } from "./preconditioners";
import { regenerate } from "./report";
import { scattering } from "./scattering";
import { defaults, fineBall } from "./scattering-defaults";
import { curvedElements, largeBalls, resonances, shapes, smallBalls } from "./scattering-size";
import { amliConstants, amliFaces, amliFluxes, amliThesis, amliTriangles } from "./splittings";

await regenerate("validation.md", {
  scattering,
  defaults,
  "fine-ball": fineBall,
  "curved-elements": curvedElements,
  "small-balls": smallBalls,
  "large-balls": largeBalls,
  "awkward-bodies": shapes,
  resonances,
  periodic,
  preconditioners,
  bounds,
  majorants,
  meshes,
  exterior,
  boundary,
  compression,
  limitedOptima,
  discontinuousBounds,
  amliAlgebraic,
  amliThesis,
  amliTriangles,
  amliFluxes,
  amliFaces,
  amliConstants,
  amliBlocks,
  largeTests,
  examples,
  installation,
});
