import { Readable } from 'node:stream';
import { Injectable, Logger, StreamableFile } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { digest } from '../common/digest';
import { digestOfJson } from '../common/json';
import { JSON_ARRAY, type ListFormat, type Listing, type Page } from '../common/listing';
import { Settings } from '../config/settings';
import { outageOf } from '../database/errors';
import { setWeakEtag } from './conditions';
import { decodeCursor, encodeCursor } from './paging/cursor';
import { orderOf, type PageQueryDto } from './paging/page-query.dto';
import { originOf } from './request-origin';

export { Reply } from '../deprecated/route-decorators';

/** A page as its items, a page of a file as text, or a list of any length as a stream. */
export type ListBody<Item = unknown> = Item[] | string | StreamableFile;

const STREAM_BATCH_SIZE = 250;

/** The parts of a response that need the service's public address. */
@Injectable()
export class Responder {
  private readonly logger = new Logger('Http');

  constructor(private readonly settings: Settings) {}

  locate(reply: FastifyReply, path: string): void {
    reply.header('location', this.absolute(reply, path));
  }

  /** One page with its `Link`, or without a `limit` the whole list as a stream. Either has an `ETag`. */
  async list<Item>(
    reply: FastifyReply,
    query: PageQueryDto,
    listing: Listing<Item>,
    format: ListFormat<Item> = JSON_ARRAY,
  ): Promise<ListBody<Item>> {
    const after = query.cursor === undefined ? undefined : decodeCursor(orderOf(query), query.cursor);
    // Read before anything is sent, so that an outage still gets its 503.
    const first = await listing.page(after, query.limit ?? STREAM_BATCH_SIZE);
    const total = query.count ? await listing.count() : '';
    if (query.count) reply.header('x-total-count', total);
    reply.type(format.type);
    if (first.next && query.limit === undefined) return this.whole(reply, first, listing, format);
    if (first.next)
      reply.header('link', `<${this.nextUrl(reply, encodeCursor(orderOf(query), first.next))}>; rel="next"`);
    // The same items with another count, or with more to follow, are another answer.
    const around = `${total}${first.next ? '+' : ''}`;
    if (format === JSON_ARRAY) {
      setWeakEtag(reply, digestOfJson(first.items) + around);
      return first.items;
    }
    const text = format.head + (render(first, format) || (format.empty ?? '')) + format.tail;
    setWeakEtag(reply, digest(text) + around);
    return text;
  }

  private async whole<Item>(
    reply: FastifyReply,
    first: Page<Item>,
    listing: Listing<Item>,
    format: ListFormat<Item>,
  ): Promise<StreamableFile> {
    const start = format.head + render(first, format);
    // Taken before the rest is read, so that the tag is never newer than what is sent with it.
    const rest = await (listing.fingerprint?.() ?? digestOfRest(first, listing, format));
    // For HEAD and 304, Fastify would read the whole stream and throw it away.
    const isBodyless = setWeakEtag(reply, digest(start, rest)) || reply.request.method === 'HEAD';
    const pieces = isBodyless ? [] : this.stream(reply, start, first, listing, format);
    return new StreamableFile(Readable.from(pieces, { objectMode: false }));
  }

  /** A failure makes Fastify cut the connection, so that a part cannot pass for the whole. */
  private async *stream<Item>(
    reply: FastifyReply,
    start: string,
    first: Page<Item>,
    listing: Listing<Item>,
    format: ListFormat<Item>,
  ): AsyncGenerator<string> {
    yield start;
    let hasItems = first.items.length > 0;
    for (let after = first.next; after;) {
      const page = await listing.page(after, STREAM_BATCH_SIZE).catch((error: unknown) => {
        this.logger.error({
          msg: 'a list was cut short',
          requestId: reply.request.id,
          error: outageOf(error) ?? error,
        });
        throw error;
      });
      if (page.items.length > 0) yield (hasItems ? format.separator : '') + render(page, format);
      hasItems ||= page.items.length > 0;
      after = page.next;
    }
    yield format.tail;
  }

  private nextUrl(reply: FastifyReply, cursor: string): string {
    const [path = '', ...search] = reply.request.url.replace(/^https?:\/\/[^/]*/i, '').split('?');
    const parameters = new URLSearchParams(search.join('?'));
    parameters.set('cursor', cursor);
    return this.absolute(reply, `${path}?${parameters.toString()}`);
  }

  absolute(reply: FastifyReply, path: string): string {
    return (this.settings.PUBLIC_URL ?? originOf(reply.request)) + path;
  }
}

function render<Item>({ items }: Page<Item>, format: ListFormat<Item>): string {
  return items.map((item) => format.render(item)).join(format.separator);
}

async function digestOfRest<Item>(
  page: Page<Item>,
  listing: Listing<Item>,
  format: ListFormat<Item>,
): Promise<string> {
  let sum = '';
  while (page.next) {
    page = await listing.page(page.next, STREAM_BATCH_SIZE);
    sum = digest(sum, render(page, format));
  }
  return sum;
}
