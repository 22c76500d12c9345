/** Nearly every document has fewer names. With more, an array for each path could take far too much memory. */
const MOST_IN_ARRAY = 256;

/** Values by the id of a name in the current table. An array is several times quicker to look into than a map. */
export class ById<T> {
  private readonly low: (T | undefined)[] = [];
  private high: Map<number, T> | undefined;

  get(id: number): T | undefined {
    return id < this.low.length ? this.low[id] : this.high?.get(id);
  }

  set(id: number, value: T): T {
    if (id < MOST_IN_ARRAY) {
      while (this.low.length <= id) this.low.push(undefined);
      this.low[id] = value;
    } else {
      this.high ??= new Map();
      this.high.set(id, value);
    }
    return value;
  }

  clear(): void {
    this.low.length = 0;
    this.high = undefined;
  }
}
