import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { VNode } from 'preact';
import type { Visit } from './visit';

type Source = object | string | number | boolean | undefined;

/** Keeps the HTML of pages that are the same for every visitor. */
@Injectable()
export class PublicPages {
  private readonly rendered = new LRUCache<string, { version: string; html: Buffer }>({
    maxSize: 48_000_000,
    sizeCalculation: ({ html }, key) => html.length + key.length,
  });

  /** Numbers stand in for the objects, so that a kept page does not keep its events in memory. */
  private readonly numbers = new WeakMap<object, number>();
  private lastNumber = 0;

  /**
   * `sources` are the data that the page shows, freshly read. The services return the same object for as long
   * as an event is unchanged, so the identity of the objects tells whether the kept HTML is current.
   */
  async answer(
    visit: Visit,
    path: string,
    sources: Source[],
    page: () => VNode | Promise<VNode>,
  ): Promise<string | Buffer> {
    if (visit.caller || visit.notice) return visit.page(await page());
    const key = visit.urlOf(path);
    const version = sources
      .map((source) => (typeof source === 'object' ? this.numberOf(source) : source))
      .join();
    let known = this.rendered.get(key);
    if (known?.version !== version) {
      known = { version, html: Buffer.from(visit.render(await page())) };
      this.rendered.set(key, known);
    }
    visit.markPublic();
    return known.html;
  }

  private numberOf(source: object): number {
    const number = this.numbers.get(source);
    if (number) return number;
    this.numbers.set(source, ++this.lastNumber);
    return this.lastNumber;
  }
}
