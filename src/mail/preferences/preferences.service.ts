import { randomBytes } from 'node:crypto';
import { Injectable, NotFoundException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { IsBoolean } from 'class-validator';
import { Repository } from 'typeorm';
import type { SignedInCaller } from '../../auth/caller';
import { ExtendsMe, UpdatesMe } from '../../auth/me-field.decorator';
import { PeopleService } from '../../auth/people.service';
import { Settings } from '../../config/settings';
import { retryLostRace } from '../../database/transactions/retry';
import { TRUE_OR_FALSE } from '../../http/validation/custom-rule';
import { isMailbox } from '../mailbox';
import { MailPreference } from './mail-preference.entity';

const KEY_BYTES = 24;

@Injectable()
export class PreferencesService {
  constructor(
    @InjectRepository(MailPreference) private readonly preferences: Repository<MailPreference>,
    private readonly people: PeopleService,
    private readonly settings: Settings,
  ) {
    people.onErasure.add((tx, personId) => tx.delete(MailPreference, { personId }));
  }

  /** Undefined for one who cannot be mailed, or does not want to be. */
  async recipientOf(personId: number): Promise<{ to: string; unsubscribeUrl: string } | undefined> {
    const person = await this.people.findById(personId);
    if (!person?.email || person.isEmailUnverified || !isMailbox(person.email)) return undefined;
    const { isStopped, unsubscribeKey } = await this.of(personId);
    return isStopped
      ? undefined
      : { to: person.email, unsubscribeUrl: `${this.settings.PUBLIC_URL}/api/unsubscribe/${unsubscribeKey}` };
  }

  @ExtendsMe('mail', { type: 'boolean', description: 'Whether you get mail.' })
  protected async wantsMail({ person }: SignedInCaller): Promise<boolean> {
    return !(await this.preferences.existsBy({ personId: person.id, isStopped: 1 }));
  }

  @UpdatesMe(
    'mail',
    { type: 'boolean', description: '`false` stops all mail but sign-in codes.' },
    IsBoolean(TRUE_OR_FALSE),
  )
  protected changeOwn({ person }: SignedInCaller, wantsMail: boolean): Promise<void> {
    return this.change(person.id, wantsMail);
  }

  async change(personId: number, wantsMail: boolean): Promise<void> {
    await this.of(personId);
    await this.preferences.update(personId, { isStopped: wantsMail ? 0 : 1 });
  }

  async personWithKey(key: string): Promise<number> {
    const preference =
      /^[\da-f]+$/i.test(key) && (await this.preferences.findOneBy({ unsubscribeKey: key.toLowerCase() }));
    if (!preference)
      throw new NotFoundException('nobody gets mail under this address; use the link of a newer mail');
    return preference.personId;
  }

  private of(personId: number): Promise<MailPreference> {
    return retryLostRace(async () => {
      const stored = await this.preferences.findOneBy({ personId });
      if (stored) return stored;
      const made = {
        personId,
        isStopped: 0 as const,
        unsubscribeKey: randomBytes(KEY_BYTES).toString('hex'),
      };
      await this.preferences.insert(made);
      return made;
    });
  }
}
