import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { IsNull, MoreThan, Not, Repository } from 'typeorm';
import { watchDeliveries } from '../../changes/following/delivery-gauges';
import { FollowersService } from '../../changes/following/followers.service';
import { Gauges } from '../../common/gauges';
import { BackgroundJob } from '../../database/background-job';
import { followerNameOf, Webhook } from '../webhook.entity';
import { WebhooksSettings } from '../webhooks.settings';
import { WebhookDelivery } from './webhook-delivery';

/** Keeps a follower for each enabled webhook, also for those that another instance has made. */
@Injectable()
export class WebhookDispatcher extends BackgroundJob {
  protected readonly intervalMs = 5000;
  private readonly followed = new Set<number>();

  constructor(
    @InjectRepository(Webhook) private readonly webhooks: Repository<Webhook>,
    private readonly followers: FollowersService,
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
    const enabled = this.isOn ? await this.enabledIds() : [];
    for (const id of this.followed) {
      if (!enabled.includes(id) && this.followed.delete(id)) await this.followers.stop(followerNameOf(id));
    }
    for (const id of enabled) {
      if (this.followed.has(id) || this.signal.aborted) continue;
      this.followed.add(id);
      this.followers.start(followerNameOf(id), (changes, round) => this.delivery.deliver(id, changes, round));
    }
  }

  private async enabledIds(): Promise<number[]> {
    return (await this.webhooks.find({ select: { id: true }, where: { isEnabled: 1 } })).map(({ id }) => id);
  }

  private async countWaiting(): Promise<number> {
    let total = 0;
    for (const id of await this.enabledIds()) total += await this.followers.backlogOf(followerNameOf(id));
    return total;
  }

  private countFailing(): Promise<number> {
    return this.webhooks.countBy([{ failures: MoreThan(0) }, { isEnabled: 0, error: Not(IsNull()) }]);
  }
}
