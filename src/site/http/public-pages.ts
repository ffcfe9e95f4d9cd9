import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { VNode } from 'preact';
import type { Visit } from './visit';

interface Rendered {
  sources: unknown[];
  html: Buffer;
}

/** Keeps the HTML of pages that are the same for every visitor. */
@Injectable()
export class PublicPages {
  private readonly rendered = new LRUCache<string, Rendered>({
    maxSize: 32_000_000,
    sizeCalculation: ({ html }) => html.length,
    ttl: 60_000,
  });

  /**
   * `sources` are the data that the page shows, freshly read. The services return the same object for as long
   * as an event or a page of events is unchanged, so comparing them by identity tells whether the HTML is current.
   */
  async answer(
    visit: Visit,
    path: string,
    sources: unknown[],
    page: () => VNode | Promise<VNode>,
  ): Promise<string | Buffer> {
    if (visit.caller || visit.notice) return visit.page(await page());
    const key = visit.urlOf(path);
    let known = this.rendered.get(key);
    if (
      known?.sources.length !== sources.length ||
      known.sources.some((source, index) => source !== sources[index])
    ) {
      known = { sources, html: Buffer.from(visit.render(await page())) };
      this.rendered.set(key, known);
    }
    visit.markPublic();
    return known.html;
  }
}
