import { Injectable } from '@nestjs/common';
import { EntityManager } from 'typeorm';
import type { Change } from '../../changes/change';
import { ChangeLog } from '../../changes/change-log';
import { FollowersService } from '../../changes/following/followers.service';
import type { ChangeDetails } from '../../events/editing/change-details';
import { CodingEvent } from '../../events/event.entity';
import { MAIL_FOLLOWER } from './change-notices';

const RECENT_CHANGES = 500;
/**
 * A clear-out is an admin's deletion of all of a person's events. It counts as interrupted once it has deleted nothing
 * for this long.
 */
const CLEAR_OUT_PATIENCE_MS = 30_000;

/** A batch becomes one mail for each person, so its mail must wait until all its notices are queued. */
@Injectable()
export class OpenBatches {
  constructor(
    private readonly followers: FollowersService,
    private readonly log: ChangeLog,
    private readonly db: EntityManager,
  ) {}

  async isOpen(batch: string): Promise<boolean> {
    const position = await this.followers.positionOf(MAIL_FOLLOWER);
    const last = await this.lastChangeOf(batch, position);
    if (last === 'unknown') return true;
    if (!last) return false;
    if (last.number > position) return true;
    if (!last.details?.isClearOut || !last.details.ownerId) return false;
    // A clear-out takes many transactions. The log is read again below, because the last transaction may have just
    // committed.
    const hasMore = await this.db.existsBy(CodingEvent, { ownerId: last.details.ownerId });
    if (hasMore) return Math.abs(Date.now() - last.at) < CLEAR_OUT_PATIENCE_MS;
    const latest = await this.lastChangeOf(batch, position);
    return latest === 'unknown' || (latest?.number ?? 0) > position;
  }

  /**
   * Searches only the end of the log. The result is `unknown` while the mail's position in the log is further behind.
   */
  private async lastChangeOf(
    batch: string,
    position: number,
  ): Promise<Change<ChangeDetails> | 'unknown' | undefined> {
    const first = (await this.log.head()).number - RECENT_CHANGES + 1;
    if (position + 1 < first) return 'unknown';
    const recent = (await this.log.from(first, RECENT_CHANGES)) as Change<ChangeDetails>[];
    return recent.findLast(({ details }) => details?.batch === batch);
  }
}
