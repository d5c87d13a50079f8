// AssemblyScript to WebAssembly, under the rules that let many modules and threads share one memory.
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { setFlagsFromString } from "node:v8";

const FLAGS =
  "-O3 --noAssert --runtime stub --importMemory --noExportMemory --sharedMemory --enable simd,threads --initialMemory 1 --maximumMemory 65536 --use abort= --debug";

/**
 * Kernels are written as TypeScript that the linter accepts. AssemblyScript differs in two things: it has decorators
 * on functions, which kernels write as the comment `// @inline`, and it has no `type` modifier in imports.
 * @param {string} source
 * @returns {string}
 */
function toAssemblyScript(source) {
  return source
    .replace(/^\/\/ @inline$/gm, "@inline")
    .replace(/^import [^;]*;/gm, (line) => line.replace(/\btype /g, ""));
}

/**
 * @param {string} path
 * @returns {Promise<Uint8Array>}
 */
export async function compileKernels(path) {
  // The compiler is itself a large WebAssembly program, and optimising it takes longer than all its work here.
  setFlagsFromString("--liftoff-only");
  const { default: asc } = await import("assemblyscript/asc");
  /** @type {Record<string, Uint8Array | string>} */
  const outputs = {};
  const flags = [...FLAGS.split(" "), "--baseDir", dirname(path), "--outFile", "binary", "--textFile", "text.wat"];
  const { error, stderr } = await asc.main([basename(path), ...flags], {
    readFile: (name, folder) => {
      const file = resolve(folder, name);
      return existsSync(file) ? toAssemblyScript(readFileSync(file, "utf8")) : null;
    },
    writeFile: (name, contents) => {
      outputs[name] = contents;
    },
  });
  if (error) throw new Error(`${path} does not compile:\n${stderr.toString()}`);
  if (/^ \(data |^ \(global \S*stub\/offset/m.test(String(outputs["text.wat"]))) {
    throw new Error(
      `${path} has static data or allocates, which would overwrite arrays. Use no strings, arrays, classes or Math tables.`,
    );
  }
  return /** @type {Uint8Array} */ (outputs.binary);
}
