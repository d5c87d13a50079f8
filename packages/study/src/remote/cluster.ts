// What a study asks of a cluster. `@proj/cluster` provides it on BullMQ.

export interface Member {
  /** Jobs pass only between members that agree in both. */
  readonly app: string;
  readonly version: string;
  /** Tells the user of a wait or of a lost connection. */
  notify(text: string): void;
}

export interface Job {
  /** Small JSON data. Equal requests are one job. */
  readonly request: object;
  /** The files that the job needs, by the SHA-256 of their contents. Each is sent once. */
  readonly blobs: ReadonlyMap<string, () => Uint8Array>;
}

export interface Dispatcher {
  /** The workers that were listening at the last count. */
  readonly workers: number;
  /**
   * Resolves to the worker's reply, or to undefined if one worker after another has died of the job. `job` is called
   * when there is room in the queue.
   */
  submit(job: () => Job): Promise<unknown>;
  /** Removes all that this submitter has put on the server. */
  close(): Promise<void>;
}

/** Returns plain data, which may hold typed arrays. If it rejects, the submitter stops with that cause. */
export type Handler = (request: object, fetch: (hash: string) => Promise<Uint8Array>) => Promise<unknown>;

/** Both reject with an `InputError` if the server cannot be reached at first. Later they wait for it. */
export interface Cluster {
  /** A submitter that comes back under the same `name` finds the replies to its jobs. */
  connect(url: string, member: Member & { readonly name: string }): Promise<Dispatcher>;
  /** Takes one job at a time, until it is closed. */
  serve(url: string, member: Member, handler: Handler): Promise<{ close(): Promise<void> }>;
}
