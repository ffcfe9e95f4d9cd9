import { digest } from '../../common/digest';
import { JSON_ARRAY, type ListFormat, type Listing, type Page, type Position } from '../../common/listing';
import { Semaphore } from '../../common/semaphore';

const BATCH_SIZE = 250;
/**
 * A page over these sizes is streamed. The limit for JSON is higher, because JSON is cached ready to send and is shared
 * among clients.
 */
const MAX_JSON_BYTES = 1024 * 1024;
const MAX_FILE_BYTES = 256 * 1024;

/** Runs pieces of work one at a time. Before each piece it pauses, so that the event loop can serve other requests. */
export class Pacer {
  private readonly turns = new Semaphore({ size: 2 });

  constructor(private readonly pause: () => Promise<void>) {}

  run<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    return this.turns.run(() => this.pause().then(work));
  }
}

/**
 * Writes one list in one format. It reads items only as fast as the client receives the text, so a slow client costs
 * little memory.
 */
export class ListWriter<Item> {
  constructor(
    private readonly listing: Listing<Item>,
    private readonly format: ListFormat<Item>,
    private readonly pacer: Pacer,
  ) {}

  /** Without a `limit`, this reads the first batch of the whole list. */
  firstPage(after: Position | undefined, limit?: number): Promise<Page<Item>> {
    const isShared = this.format === JSON_ARRAY;
    return this.listing.page(after, limit ?? BATCH_SIZE, isShared ? MAX_JSON_BYTES : MAX_FILE_BYTES);
  }

  render(items: Item[]): string {
    return items.map((item) => this.format.render(item)).join(this.format.separator);
  }

  /** Returns a fingerprint of the items that come after the page `first`. It changes whenever those items change. */
  async fingerprintAfter(first: Page<Item>): Promise<string> {
    const known = first.next ? await this.listing.fingerprint?.() : first.rest?.fingerprint;
    if (known !== undefined) return known;
    let sum = '';
    for await (const text of this.textAfter(first)) sum = digest(sum, text);
    return sum;
  }

  /** Yields the whole text of the list. `start` holds the items of `first`, already rendered. */
  async *text(start: string, first: Page<Item>): AsyncGenerator<string> {
    const { head, separator, empty = '', tail } = this.format;
    let hasItems = start !== '';
    yield head + start;
    for await (const text of this.textAfter(first)) {
      if (text) yield (hasItems ? separator : '') + text;
      hasItems ||= text !== '';
    }
    yield (hasItems ? '' : empty) + tail;
  }

  private async *textAfter({ rest, next }: Page<Item>): AsyncGenerator<string> {
    for (;;) {
      for (const read of rest?.slices ?? []) yield this.pacer.run(async () => this.render(await read()));
      if (!next) return;
      // A search may wait a long time in its own queue, so the page is read outside the pacer.
      const page: Page<Item> = await this.listing.page(next, BATCH_SIZE, MAX_FILE_BYTES);
      ({ rest, next } = page);
      yield this.pacer.run(() => this.render(page.items));
    }
  }
}
