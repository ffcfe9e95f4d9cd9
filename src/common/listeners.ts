/** Lets modules that know this one act inside its transactions, in the order in which they were added. */
export class Listeners<Arguments extends unknown[]> {
  private readonly listeners: ((...values: Arguments) => Promise<unknown>)[] = [];

  add(listener: (...values: Arguments) => Promise<unknown>): void {
    this.listeners.push(listener);
  }

  async call(...values: Arguments): Promise<void> {
    for (const listener of this.listeners) await listener(...values);
  }
}
