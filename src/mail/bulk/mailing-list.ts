import { Injectable } from '@nestjs/common';
import { DiscoveryService } from '@nestjs/core';

/** A module's record of who wants its bulk mail. */
export interface Subscribers {
  /** Asked just before each mail, because bulk mail can wait for hours. */
  includes(personId: number): Promise<boolean>;
  /** Called by the mail's unsubscribe link, possibly more than once. */
  remove(personId: number): Promise<void>;
  /** `unsubscribe` stands before the link and on its page's button. `unsubscribed` is shown after the click. */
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
