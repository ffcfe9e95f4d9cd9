import { Injectable } from '@nestjs/common';
import { EntityManager } from 'typeorm';
import type { SignedInCaller } from '../auth/caller';
import { mailIdentityOf } from '../auth/identity';
import { PeopleService } from '../auth/people.service';
import { ChangeLog } from '../changes/change-log';
import { EventsService } from '../events/events.service';
import { DAY_MS } from '../events/time/event-date';
import { LeaseState } from '../jobs/lease-state.entity';
import { MembersService } from '../members/members.service';
import { SignupsService } from '../members/signup/signups.service';
import { SeriesService } from '../series/series.service';
import { SAMPLE_EVENTS, SAMPLE_SERIES, type SampleEvent } from './sample-events';
import { SAMPLE_ADMIN } from './sandbox-settings';

const TIME_ZONE = 'Europe/London';

/** Stores a small group, dated from today, through the services that the API calls. */
@Injectable()
export class SampleGroup {
  constructor(
    private readonly people: PeopleService,
    private readonly events: EventsService,
    private readonly series: SeriesService,
    private readonly members: MembersService,
    private readonly signups: SignupsService,
    private readonly log: ChangeLog,
    private readonly db: EntityManager,
  ) {}

  async store(): Promise<void> {
    const admin = { ...(await this.callerFor(SAMPLE_ADMIN)), isAdmin: true };
    for (const { joiners = 0, isCancelled, signup, ...sample } of SAMPLE_EVENTS) {
      const { id } = await this.events.create(fieldsOf(sample), admin);
      if (signup) await this.signups.save(id, signup, admin);
      for (let number = 1; number <= joiners; number++)
        await this.members.join(id, await this.callerFor(`member${number}@example.com`));
      if (isCancelled) await this.events.update(id, { status: 'cancelled' }, admin);
    }
    await this.series.create({ ...fieldsOf(SAMPLE_SERIES), repeat: 'FREQ=WEEKLY;INTERVAL=2;COUNT=4' }, admin);
    // The followers of the log skip the sample's changes, so that the mailbox starts empty.
    await this.db.updateAll(LeaseState, { position: (await this.log.head()).number });
  }

  private async callerFor(email: string): Promise<SignedInCaller> {
    const person = await this.people.signIn({
      ...mailIdentityOf(email),
      name: email.replace('@example.com', ''),
    });
    return { person, isAdmin: false };
  }
}

function fieldsOf({
  inDays,
  hours: [start, end],
  ...fields
}: SampleEvent): typeof fields & { date: string; endDate: string; timeZone: string } {
  const day = new Date(Date.now() + inDays * DAY_MS).toISOString().slice(0, 10);
  return { ...fields, date: `${day}T${start}`, endDate: `${day}T${end}`, timeZone: TIME_ZONE };
}
