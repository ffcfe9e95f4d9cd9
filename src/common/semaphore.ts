export interface SemaphoreOptions {
  /** How many pieces of work may run at once. */
  size: number;
  maxWaiting?: number;
  patienceMs?: number;
  /** The error for a caller that finds the queue full, or has waited too long. */
  refusal?: (reason: 'full' | 'late') => Error;
}

/** Lets a few pieces of work run at once. The others wait in line. */
export class Semaphore {
  private inside = 0;
  private readonly line = new Set<() => void>();

  constructor(private readonly options: SemaphoreOptions) {}

  get isIdle(): boolean {
    return this.inside === 0;
  }

  async run<Result>(work: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    await this.enter(signal);
    try {
      return await work();
    } finally {
      this.leave();
    }
  }

  /** Each successful call must be followed by exactly one call of `leave()`. */
  async enter(signal?: AbortSignal): Promise<void> {
    const { size, maxWaiting = Infinity, patienceMs, refusal = (reason) => new Error(reason) } = this.options;
    signal?.throwIfAborted();
    if (this.inside < size) return void this.inside++;
    if (this.line.size >= maxWaiting) throw refusal('full');
    return new Promise((resolve, reject) => {
      const stopWaiting = (): void => {
        this.line.delete(admit);
        clearTimeout(timer);
        signal?.removeEventListener('abort', abort);
      };
      const admit = (): void => (stopWaiting(), resolve());
      const abort = (): void => (stopWaiting(), reject(signal?.reason as Error));
      const timer = patienceMs && setTimeout(() => (stopWaiting(), reject(refusal('late'))), patienceMs);
      signal?.addEventListener('abort', abort);
      this.line.add(admit);
    });
  }

  leave(): void {
    const [admitNext] = this.line;
    if (admitNext) admitNext();
    else this.inside--;
  }
}
