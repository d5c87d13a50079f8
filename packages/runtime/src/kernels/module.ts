import { canShareMemory } from "../platform";

/** A compiled AssemblyScript file, as the build embeds it in a package. */
export interface KernelModule {
  readonly base64: string;
}

export interface CompiledModule {
  readonly id: number;
  readonly compiled: WebAssembly.Module;
  readonly exportNames: readonly string[];
}

const cache = /* @__PURE__ */ new Map<KernelModule, CompiledModule>();

/** The import `env.memory` up to its flags byte, in which 2 means shared (WebAssembly threads proposal). */
const MEMORY_IMPORT = "\x03env\x06memory\x02";

export function compile(module: KernelModule): CompiledModule {
  let result = cache.get(module);
  if (!result) {
    const binary = atob(module.base64);
    const bytes = new Uint8Array(binary.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
    // Kernels use no atomics, so the same code serves a page without shared memory.
    const at = binary.indexOf(MEMORY_IMPORT);
    if (at >= 0 && !canShareMemory()) bytes[at + MEMORY_IMPORT.length] &= ~2;
    const compiled = new WebAssembly.Module(bytes);
    result = { id: cache.size, compiled, exportNames: WebAssembly.Module.exports(compiled).map(({ name }) => name) };
    cache.set(module, result);
  }
  return result;
}
