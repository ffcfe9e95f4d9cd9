import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Between, type FindOperator, type FindOptionsWhere, LessThan, MoreThan, Repository } from 'typeorm';
import { mailIdentityOf, signsInByMail } from '../auth/identity';
import { PeopleService } from '../auth/people.service';
import { OnErase, OnExport } from '../auth/person-hooks';
import { takeGlobalLock } from '../database/catalog';
import { deleteIfAny } from '../database/delete-if-any';
import { loadNetworkOf } from '../http/client-network';
import { TooManyRequestsException } from '../http/too-many-requests.exception';
import { Every } from '../jobs/every.decorator';
import { SignInCode } from './sign-in-code.entity';
import { SignInCrypto } from './sign-in-crypto';
import { SignInSettings } from './sign-in.settings';

const CODE_MS = 600_000;
/** A key works for exactly as long as its request counts against the limits. */
const KEY_MS = 3_600_000;
/** How far the clock of another instance may be ahead. */
const CLOCK_TOLERANCE_MS = 60_000;
const TRIES = 5;
const PER_ADDRESS = 5;
const PER_CLIENT = 60;

const ADDRESS_IS_FULL =
  'this address has been sent five mails in an hour; the key in any of them still works';
const MAILBOX_IS_FULL =
  'new +tag addresses of this mailbox have been sent five mails in an hour; the key in any of them still works, and so does the address without a tag';
const CLIENT_IS_FULL = 'this network has asked for 60 mails in an hour that nobody has used yet';

interface SignInDetails<Intent = unknown> {
  email: string;
  key: string;
  intent?: Intent;
}

/**
 * Stores the requests to sign in, and enforces their limits. A used request is deleted, so it stops counting against
 * the limits.
 */
@Injectable()
export class PendingSignIns {
  constructor(
    @InjectRepository(SignInCode) private readonly codes: Repository<SignInCode>,
    private readonly crypto: SignInCrypto,
    private readonly people: PeopleService,
    private readonly settings: SignInSettings,
  ) {}

  /** Throws a 429 if the address or the client has too many unused requests. */
  async add(details: SignInDetails, code: string, client: string): Promise<void> {
    const { email, key } = details;
    const { limitMac, message } = await this.limitOf(email);
    const clientMac = this.crypto.mac('client', (await loadNetworkOf())(client));
    const assertRoom = async (): Promise<void> => {
      if (this.settings.SIGN_IN_LIMITS === 'off') return;
      await this.assertFewer({ limitMac }, PER_ADDRESS, message);
      await this.assertFewer({ clientMac }, PER_CLIENT, CLIENT_IS_FULL);
    };
    // This first check refuses a flood of requests before they take the global lock.
    await assertRoom();
    const sealed = await this.crypto.seal(details);
    await this.codes.manager.transaction(async (tx) => {
      await takeGlobalLock(tx);
      await assertRoom();
      await this.codes.insert({
        addressMac: this.crypto.mac('address', email),
        codeMac: this.crypto.mac('code', email, code),
        keyMac: this.crypto.mac('key', key),
        clientMac,
        limitMac,
        sealed,
        createdAt: Date.now(),
        triesLeft: TRIES,
      });
    });
  }

  findByKey(key: string): Promise<SignInCode | null> {
    return this.codes.findOneBy({ keyMac: this.crypto.mac('key', key), createdAt: inLast(KEY_MS) });
  }

  /** Checks the code or the key of a mail to this address. A wrong try counts against all of the address's codes. */
  async tryCode(email: string, code: string): Promise<SignInCode | null> {
    const addressMac = this.crypto.mac('address', email);
    const byKey = await this.findByKey(code);
    if (byKey?.addressMac === addressMac) return byKey;
    const live = { addressMac, createdAt: inLast(CODE_MS), triesLeft: MoreThan(0) };
    if (!(await this.codes.existsBy(live))) return null;
    return this.codes.manager.transaction(async (tx) => {
      // Without the lock, many tries at once would all be compared before any of them is counted.
      await takeGlobalLock(tx);
      const match = await this.codes.findOneBy({ ...live, codeMac: this.crypto.mac('code', email, code) });
      if (!match) await this.codes.decrement(live, 'triesLeft', 1);
      return match;
    });
  }

  async detailsOf<Intent>(request: SignInCode | null): Promise<SignInDetails<Intent> | undefined> {
    return request?.sealed ? this.crypto.unseal(request.sealed) : undefined;
  }

  /** Of several callers with the same request, only one gets true. */
  async use({ id }: SignInCode): Promise<boolean> {
    return (await this.codes.delete(id)).affected === 1;
  }

  /** A mail that was never sent must not count against its address's limit. */
  async releaseLimit(key: string): Promise<void> {
    await this.codes.update({ keyMac: this.crypto.mac('key', key) }, { limitMac: null });
  }

  @OnExport('signIns')
  protected async listFor(personId: number): Promise<object[]> {
    const addressMac = await this.addressMacOf(personId);
    const requests = addressMac ? await this.codes.find({ where: { addressMac }, order: { id: 'ASC' } }) : [];
    return Promise.all(
      requests.map(async (request) => ({
        requestedAt: new Date(request.createdAt).toISOString(),
        intent: (await this.detailsOf(request))?.intent ?? null,
      })),
    );
  }

  @OnErase()
  protected async forget(personId: number): Promise<void> {
    const addressMac = await this.addressMacOf(personId);
    if (addressMac) await this.codes.delete({ addressMac });
  }

  @Every(600_000, { onEveryInstance: true })
  prune(): Promise<void> {
    return deleteIfAny(this.codes.manager, SignInCode, { createdAt: LessThan(Date.now() - KEY_MS) });
  }

  /**
   * Only a person who signs in by mail owns the requests for their address. Other kinds of token can name any address
   * without proof.
   */
  private async addressMacOf(personId: number): Promise<string | undefined> {
    const person = this.settings.SIGN_IN ? await this.people.findById(personId) : null;
    return person?.email && signsInByMail(person) ? this.crypto.mac('address', person.email) : undefined;
  }

  /**
   * Anyone can make up `+tag` addresses to flood a mailbox, so the `+tag` addresses that have never signed in share one
   * limit.
   */
  private async limitOf(email: string): Promise<{ limitMac: string; message: string }> {
    const [plus, at] = [email.indexOf('+'), email.indexOf('@')];
    if (plus < 0 || (await this.people.findByIdentity(mailIdentityOf(email))))
      return { limitMac: this.crypto.mac('address', email), message: ADDRESS_IS_FULL };
    const mailbox = email.slice(0, plus) + email.slice(at);
    return { limitMac: this.crypto.mac('tags', mailbox), message: MAILBOX_IS_FULL };
  }

  private async assertFewer(
    where: FindOptionsWhere<SignInCode>,
    limit: number,
    message: string,
  ): Promise<void> {
    const [oldest] = await this.codes.find({
      select: { id: true, createdAt: true },
      where: { ...where, createdAt: inLast(KEY_MS) },
      order: { id: 'DESC' },
      skip: limit - 1,
      take: 1,
    });
    if (oldest) throw new TooManyRequestsException(message, oldest.createdAt + KEY_MS);
  }
}

/** Leaves out times in the future, so that rows which were written with a wrong clock block nobody. */
function inLast(ms: number): FindOperator<number> {
  return Between(Date.now() - ms + 1, Date.now() + CLOCK_TOLERANCE_MS);
}
