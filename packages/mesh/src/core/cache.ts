import type { Mesh } from "./mesh";

/** A quantity that is computed on first request and lives as long as its key. */
export class MeshCache<T> {
  private readonly values = new WeakMap<object, T>();

  private constructor(private readonly key: (mesh: Mesh) => object) {}

  /** For what depends on the cells alone, which a moved or scaled copy of the mesh then shares. */
  static ofTopology<T>(): MeshCache<T> {
    return new MeshCache<T>((mesh) => mesh.cells);
  }

  static ofGeometry<T>(): MeshCache<T> {
    return new MeshCache<T>((mesh) => mesh);
  }

  get(mesh: Mesh, compute: (mesh: Mesh) => T): T {
    return this.peek(mesh) ?? this.set(mesh, compute(mesh));
  }

  peek(mesh: Mesh): T | undefined {
    return this.values.get(this.key(mesh));
  }

  set(mesh: Mesh, value: T): T {
    this.values.set(this.key(mesh), value);
    return value;
  }
}
