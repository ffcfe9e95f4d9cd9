import { Injectable } from '@nestjs/common';
import { DiscoveryService } from '@nestjs/core';

/** A module's record of who wants its bulk mail. */
export interface Subscribers {
  /** Called just before each mail is sent, because bulk mail can be queued for hours. */
  includes(personId: number): Promise<boolean>;
  /** Called by the mail's unsubscribe link, possibly more than once. */
  remove(personId: number): Promise<void>;
  /**
   * `unsubscribe` is the label of the link, and of the button on the link's page. `unsubscribed` is shown after the
   * click.
   */
  describe(): { unsubscribe: string; unsubscribed: string };
}

/** Marks a provider that implements `Subscribers`, and names its list for `MailService.sendBulk()`. */
export const MailingList = DiscoveryService.createDecorator<string>();

@Injectable()
export class MailingLists {
  private lists?: Map<string, Subscribers>;

  constructor(private readonly discovery: DiscoveryService) {}

  all(): Map<string, Subscribers> {
    return (this.lists ??= new Map(
      this.discovery
        .getProviders({ metadataKey: MailingList.KEY })
        .map((provider) => [
          String(this.discovery.getMetadataByDecorator(MailingList, provider)),
          provider.instance as Subscribers,
        ]),
    ));
  }

  find(name: string): Subscribers | undefined {
    return this.all().get(name);
  }
}
