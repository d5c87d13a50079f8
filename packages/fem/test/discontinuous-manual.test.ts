import { test } from "vitest";
import { runExamples } from "../../../tools/checks/test/manual";

test("the examples of docs/discontinuous.md check their own answers", () => runExamples("discontinuous.md", 2));
