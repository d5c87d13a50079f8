// The typed TypeScript face of a kernel module, read off the signatures of its exported functions.

/** @type {Record<string, string>} */
const ARRAYS = {
  f64: "Float64Array",
  f32: "Float32Array",
  i32: "Int32Array",
  u32: "Uint32Array",
  u8: "Uint8Array",
  i8: "Int8Array",
  Float: "Float32Array | Float64Array",
};

/**
 * @param {string} declaration such as `x: In<f64>`
 * @returns {{ name: string, role: string, type: string }}
 */
function parameter(declaration) {
  const [name, type] = declaration.split(":").map((part) => part.trim());
  const [, access, element] = /^(In|Out)<(\w+)>$/.exec(type) ?? [];
  if (element in ARRAYS) return { name, role: access.toLowerCase(), type: ARRAYS[element] };
  if (type === "Scratch") return { name, role: "scratch", type: "number" };
  if (type === "bool") return { name, role: "value", type: "boolean" };
  if (/^(i32|u32|f32|f64)$/.test(type)) return { name, role: "value", type: "number" };
  throw new Error(`Kernel parameter "${declaration.trim()}" must be a number, bool, Scratch, In<T> or Out<T>.`);
}

/**
 * @param {string} source the module's AssemblyScript
 * @param {Uint8Array} binary
 * @param {string} runtime where to import the runtime from
 * @returns {string}
 */
export function bindings(source, binary, runtime) {
  const code = source.replace(/\/\*[\s\S]*?\*\/|\/\/.*/g, "");
  const kernels = [...code.matchAll(/export function (\w+)\(([^)]*)\): (\w+)/g)].map(([, name, list, result]) => {
    const all = list
      .split(",")
      .filter((text) => text.trim())
      .map(parameter);
    const parallel = all[0]?.name === "begin" && all[1]?.name === "end";
    const parameters = parallel ? all.slice(2) : all;
    const type = `{ ${parameters.map((each) => `${each.name}: ${each.type}`).join("; ")} }`;
    const roles = JSON.stringify(Object.fromEntries(parameters.map((each) => [each.name, each.role])));
    const factory = parallel
      ? `parallelKernel<${type}>`
      : `serialKernel<${type}, ${result === "void" ? "void" : "number"}>`;
    return `export const ${name} = /* @__PURE__ */ runtime.${factory}(wasm, "${name}", ${roles});`;
  });
  return [
    `import * as runtime from "${runtime}";`,
    `const wasm: runtime.KernelModule = { base64: "${Buffer.from(binary).toString("base64")}" };`,
    ...kernels,
    "",
  ].join("\n");
}
