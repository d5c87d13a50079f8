import { type Vectors, zeros } from "@proj/linalg";
import { Resource } from "@proj/runtime";

/** Real work vectors with these numbers of rows, which are made again only when the number of lanes changes. */
export class Workspace extends Resource {
  private vectors: Vectors[] = [];

  constructor(private readonly rows: readonly number[]) {
    super();
  }

  like({ lanes }: Vectors): readonly Vectors[] {
    if (this.vectors[0]?.lanes === lanes) return this.vectors;
    this.dispose();
    this.vectors = this.rows.map((rows) => zeros({ rows, lanes, field: "real" }, this.scope));
    return this.vectors;
  }

  override dispose(): void {
    this.vectors = [];
    super.dispose();
  }
}
