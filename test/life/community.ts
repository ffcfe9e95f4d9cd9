import type { Type } from '@nestjs/common';
import type { Client } from '../support/client';
import { type Service, Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';

export type Person = Client & { id: number; name: string };

/** So that a token outlives any setting of the clock. */
export const CENTURY = 100 * 365 * 86_400;

/** A service with tokens, which the tests of a file share by each having people and events of its own. */
export class Community {
  site: Site;
  api: Service;
  admin: Person;
  private people = 0;

  async start(env = {}, root?: Type) {
    this.site = await Site.create({ AUTH_SECRET, RATE_LIMIT: '0', ...env });
    this.api = await this.site.start({}, {}, root);
    this.admin = await this.person('admin', { admin: true });
    return this;
  }

  async person(label = 'person', claims = {}): Promise<Person> {
    const name = `${label}-${++this.people}`;
    const client = await signIn(this.api, name, { seconds: CENTURY, ...claims });
    return Object.assign(client, { name, id: (await client.read('/api/me')).id });
  }

  /** An event with its owner, and people who have joined it in this order. */
  async gathering(fields = {}, size = 0) {
    const owner = await this.person('owner');
    const event = await owner.createEvent(fields);
    const members: Person[] = [];
    while (members.length < size) {
      members.push(await this.person('member'));
      expect((await members[members.length - 1].post(event.links.members)).status).toBe(201);
    }
    const pathOf = ({ id }: Person) => `${event.links.members}/${id}`;
    return { owner, members, event, links: event.links, pathOf };
  }

  async setStanding({ id }: Person, standing: string) {
    expect((await this.admin.patch(`/api/people/${id}`, { standing })).status).toBe(200);
  }
}

export const statusOf = async (response: Promise<{ status: number }>) => (await response).status;
