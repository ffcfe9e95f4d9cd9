import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { type FindOptionsWhere, LessThan, LessThanOrEqual, Repository } from 'typeorm';
import { Source } from '../source.entity';
import { SourcesSettings } from '../sources.settings';

/** How long the sources of an instance that was killed stay untouched. */
const LEASE_MS = 15_000;
const RENEWAL_MS = 4000;

/** Gives a source to one instance at a time. */
@Injectable()
export class SourceLeases {
  constructor(
    @InjectRepository(Source) private readonly sources: Repository<Source>,
    private readonly settings: SourcesSettings,
  ) {}

  /** Those that have waited longest first. */
  async dueIds(limit: number): Promise<number[]> {
    const due = await this.sources.find({
      select: { id: true },
      where: this.free('if due'),
      order: { periodStart: 'ASC' },
      take: limit,
    });
    return due.map(({ id }) => id);
  }

  /**
   * Runs `work` under the source's lease, and stores what it returns. Its signal tells that the lease is lost.
   * False if the source is not to be had.
   */
  async withLease(
    id: number,
    when: 'now' | 'if due',
    work: (source: Source, lost: AbortSignal) => Promise<Partial<Source>>,
  ): Promise<boolean> {
    const mine = { id, leaseId: randomUUID() };
    const { affected } = await this.sources.update(
      { id, ...this.free(when) },
      { leaseId: mine.leaseId, leasedUntil: Date.now() + LEASE_MS },
    );
    if (!affected) return false;
    const losing = new AbortController();
    const renewal = setInterval(() => {
      this.sources.update(mine, { leasedUntil: Date.now() + LEASE_MS }).then(
        (renewed) => renewed.affected || losing.abort(),
        () => losing.abort(),
      );
    }, RENEWAL_MS);
    try {
      const source = await this.sources.findOneBy(mine);
      if (source)
        await this.sources.update(
          { ...mine, edits: source.edits },
          { ...(await work(source, losing.signal)), ...RELEASED },
        );
      return true;
    } finally {
      clearInterval(renewal);
      await this.sources.update(mine, RELEASED);
    }
  }

  async forgetConditions(id: number): Promise<void> {
    await this.sources.update(id, { conditions: null });
  }

  exists(id: number): Promise<boolean> {
    return this.sources.existsBy({ id });
  }

  private free(when: 'now' | 'if due'): FindOptionsWhere<Source> {
    const now = Date.now();
    const periodStart = LessThanOrEqual(now - this.settings.SOURCE_REFRESH_MINUTES * 60_000);
    return {
      leasedUntil: LessThan(now),
      ...(when === 'if due' && { periodStart, notBefore: LessThanOrEqual(now) }),
    };
  }
}

const RELEASED = { leaseId: null, leasedUntil: 0 };
