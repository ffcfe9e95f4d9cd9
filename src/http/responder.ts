import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Injectable, Logger, StreamableFile } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { digest } from '../common/digest';
import { giveWay } from '../common/give-way';
import { digestOfJson } from '../common/json';
import { JSON_ARRAY, type ListFormat, type Listing } from '../common/listing';
import { Settings } from '../config/settings';
import { outageOf } from '../database/errors';
import { setWeakEtag } from './conditions';
import { decodeCursor, encodeCursor } from './paging/cursor';
import { ListWriter, Pacer } from './paging/list-writer';
import { orderOf, type PageQueryDto } from './paging/page-query.dto';
import { originOf } from './request-origin';

export { Reply } from '../deprecated/route-decorators';

/** A small page is sent as an array of items or as a string. A large page or a long list is sent as a stream. */
export type ListBody<Item = unknown> = Item[] | string | StreamableFile;

/** Builds the responses that need the service's public address: `Location`, and lists with their `Link`. */
@Injectable()
export class Responder {
  private readonly logger = new Logger('Http');
  // There are two pacers, so that a short file never waits behind the long streams.
  private readonly starting = new Pacer(nextTurn);
  private readonly streaming = new Pacer(giveWay);

  constructor(private readonly settings: Settings) {}

  locate(reply: FastifyReply, path: string): void {
    reply.header('location', this.absolute(reply, path));
  }

  /** Answers with one page and its `Link`, or without a `limit` with the whole list. Both have an `ETag`. */
  async list<Item>(
    reply: FastifyReply,
    query: PageQueryDto,
    listing: Listing<Item>,
    format: ListFormat<Item> = JSON_ARRAY,
  ): Promise<ListBody<Item>> {
    const writer = new ListWriter(listing, format, this.streaming);
    const after = query.cursor === undefined ? undefined : decodeCursor(orderOf(query), query.cursor);
    // This is read before anything is sent, so that an outage still gets its 503.
    const page = await writer.firstPage(after, query.limit);
    const total = query.count ? await listing.count() : '';
    if (query.count) reply.header('x-total-count', total);
    reply.type(format.type);
    const next = query.limit === undefined ? undefined : page.next;
    if (next)
      reply.header('link', `<${this.nextUrl(reply, encodeCursor(orderOf(query), next))}>; rel="next"`);
    // The ETag must change when the count or the next page changes, even if the items are the same.
    const suffix = `${total}${next ? '+' : ''}`;
    const first = next ? { ...page, next: undefined } : page;
    const isWhole = !first.rest && !first.next;
    if (isWhole && format === JSON_ARRAY) {
      setWeakEtag(reply, digestOfJson(first.items) + suffix);
      return first.items;
    }
    const start = await (first.rest ? this.streaming : this.starting).run(() => writer.render(first.items));
    if (isWhole) {
      const text = format.head + (start || (format.empty ?? '')) + format.tail;
      setWeakEtag(reply, digest(text) + suffix);
      return text;
    }
    // The fingerprint is taken before the rest is read, so that the ETag is never newer than the body.
    const etag = digest(format.head, start, await writer.fingerprintAfter(first)) + suffix;
    // For HEAD and 304, Fastify would read the whole stream and throw it away.
    const isBodyless = setWeakEtag(reply, etag) || reply.request.method === 'HEAD';
    const pieces = isBodyless ? [] : this.loggingFailure(reply, writer.text(start, first));
    return new StreamableFile(Readable.from(pieces, { objectMode: false }));
  }

  /** On a failure Fastify cuts the connection, so that the client cannot mistake a partial list for the whole list. */
  private async *loggingFailure(reply: FastifyReply, pieces: AsyncGenerator<string>): AsyncGenerator<string> {
    try {
      yield* pieces;
    } catch (error) {
      if (!reply.raw.destroyed)
        this.logger.error({
          msg: 'a list was cut short',
          requestId: reply.request.id,
          error: outageOf(error) ?? error,
        });
      throw error;
    }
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
