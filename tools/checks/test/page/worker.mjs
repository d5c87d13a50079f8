import { solveBoth } from "./solve.mjs";

solveBoth().then(postMessage, (error) => postMessage({ error: error.stack }));
