import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { IsBoolean } from 'class-validator';
import { IsNull, Repository } from 'typeorm';
import type { SignedInCaller } from '../../auth/caller';
import { ExtendsMe, UpdatesMe } from '../../auth/me-field.decorator';
import { OnErase, OnExport } from '../../auth/person-hooks';
import type { Person } from '../../auth/person.entity';
import { dialectOf } from '../../database/dialect';
import { query, sql } from '../../database/sql';
import { retryLostRace } from '../../database/transactions/retry';
import { TRUE_OR_FALSE } from '../../http/validation/custom-rule';
import { toMailbox } from '../mailbox';
import { MailPreference } from './mail-preference.entity';

const newKey = (): string => randomBytes(24).toString('hex');

/** Undefined if the person has no address that can be mailed, or if their provider calls it unverified. */
export function addressOf(person?: Pick<Person, 'email' | 'isEmailUnverified'> | null): string | undefined {
  return person?.email && !person.isEmailUnverified ? toMailbox(person.email) : undefined;
}

@Injectable()
export class PreferencesService {
  constructor(@InjectRepository(MailPreference) private readonly preferences: Repository<MailPreference>) {}

  @ExtendsMe('mail', { type: 'boolean', description: 'Whether you get mail.' })
  show({ person }: SignedInCaller): Promise<boolean> {
    return this.wantsMail(person.id);
  }

  @UpdatesMe(
    'mail',
    { type: 'boolean', description: '`false` stops all mail but sign-in codes.' },
    IsBoolean(TRUE_OR_FALSE),
  )
  update({ person }: SignedInCaller, wantsMail: boolean): Promise<void> {
    return this.change(person.id, wantsMail);
  }

  @OnExport('mail')
  async wantsMail(personId: number): Promise<boolean> {
    return !(await this.preferences.existsBy({ personId, isStopped: 1 }));
  }

  @OnErase()
  async forget(personId: number): Promise<void> {
    await this.preferences.delete({ personId });
  }

  async change(personId: number, wantsMail: boolean): Promise<void> {
    await this.findOrCreate(personId);
    await this.preferences.update(personId, { isStopped: wantsMail ? 0 : 1 });
  }

  async reachable(personIds: number[]): Promise<number[]> {
    const db = this.preferences.manager;
    const people = await query<{ id: number; email: string | null }>(
      db,
      sql`SELECT p.id, p.email FROM people p LEFT JOIN mail_preferences m ON m.person_id = p.id
        WHERE ${dialectOf(db).isIn(sql`p.id`, personIds)} AND p.is_email_unverified = 0
        AND COALESCE(m.is_stopped, 0) = 0 ORDER BY p.id`,
    );
    return people.filter(({ email }) => email && toMailbox(email)).map(({ id }) => id);
  }

  find(where: { personId: number } | { unsubscribeKey: string }): Promise<MailPreference | null> {
    return this.preferences.findOneBy(where);
  }

  /** The result has both of the person's keys. */
  findOrCreate(personId: number): Promise<MailPreference> {
    return retryLostRace(async () => {
      const stored = await this.find({ personId });
      if (stored?.linkSecret) return stored;
      await this.preferences.manager.transaction(async () => {
        if (stored)
          await this.preferences.update({ personId, linkSecret: IsNull() }, { linkSecret: newKey() });
        else await this.preferences.insert({ personId, unsubscribeKey: newKey(), linkSecret: newKey() });
      });
      return this.preferences.findOneByOrFail({ personId });
    });
  }
}
