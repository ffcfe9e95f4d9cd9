import { Semaphore, type SemaphoreOptions } from './semaphore';

/** A semaphore in which each person holds at most one slot, so that nobody can take all the slots. */
export class FairSemaphore {
  private readonly shared: Semaphore;
  private readonly byPerson = new Map<number, Semaphore>();

  constructor(private readonly options: SemaphoreOptions) {
    this.shared = new Semaphore(options);
  }

  /** Work with no person, as in open mode, waits only for a free slot. */
  async run<Result>(
    personId: number | undefined,
    work: () => Promise<Result>,
    signal?: AbortSignal,
  ): Promise<Result> {
    if (personId === undefined) return this.shared.run(work, signal);
    const own = this.byPerson.get(personId) ?? new Semaphore({ ...this.options, size: 1 });
    this.byPerson.set(personId, own);
    try {
      return await own.run(() => this.shared.run(work, signal), signal);
    } finally {
      if (own.isIdle) this.byPerson.delete(personId);
    }
  }
}
