import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { IsNull, LessThan, MoreThan, Not, Repository } from 'typeorm';
import { ChangeLog } from '../../changes/change-log';
import { watchDeliveries } from '../../changes/following/delivery-gauges';
import { FollowersService } from '../../changes/following/followers.service';
import { Gauges } from '../../common/gauges';
import { BackgroundJob } from '../../database/background-job';
import { followerNameOf, Webhook } from '../webhook.entity';
import { WebhooksSettings } from '../webhooks.settings';
import { WebhookDelivery } from './webhook-delivery';

/** Runs a follower of the log for each webhook that is enabled and not in a long pause, whichever instance created it. */
@Injectable()
export class WebhookDispatcher extends BackgroundJob {
  protected readonly intervalMs = 5000;
  private readonly followed = new Set<number>();

  constructor(
    @InjectRepository(Webhook) private readonly webhooks: Repository<Webhook>,
    private readonly followers: FollowersService,
    private readonly log: ChangeLog,
    private readonly delivery: WebhookDelivery,
    private readonly settings: WebhooksSettings,
    gauges: Gauges,
  ) {
    super();
    watchDeliveries(
      gauges,
      'webhook',
      () => this.countWaiting(),
      () => this.countFailing(),
    );
  }

  protected override get isOn(): boolean {
    return this.settings.WEBHOOKS === 'on';
  }

  protected async run(): Promise<void> {
    const due = this.isOn ? await this.dueIds() : [];
    for (const id of this.followed) {
      if (!due.includes(id) && this.followed.delete(id)) await this.followers.stop(followerNameOf(id));
    }
    for (const id of due) {
      if (this.followed.has(id) || this.signal.aborted) continue;
      this.followed.add(id);
      this.followers.start(
        followerNameOf(id),
        (changes, round) => this.delivery.deliver(id, changes, round),
        {
          onGap: () => this.webhooks.update(id, { hasGap: 1 }),
        },
      );
    }
  }

  private async dueIds(): Promise<number[]> {
    const soon = LessThan(Date.now() + 2 * this.intervalMs);
    const where = [IsNull(), soon].map((retryAt) => ({ isEnabled: 1 as const, retryAt }));
    return (await this.webhooks.find({ select: { id: true }, where })).map(({ id }) => id);
  }

  /** Counts all changes after each webhook's position, including types that the webhook will skip. */
  private async countWaiting(): Promise<number> {
    const head = await this.log.head();
    let total = 0;
    for (const { id } of await this.webhooks.findBy({ isEnabled: 1 }))
      total += Math.max(0, head.number - (await this.followers.positionOf(followerNameOf(id))));
    return total;
  }

  private countFailing(): Promise<number> {
    return this.webhooks.countBy([{ failures: MoreThan(0) }, { isEnabled: 0, error: Not(IsNull()) }]);
  }
}
