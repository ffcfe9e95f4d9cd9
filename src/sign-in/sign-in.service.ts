import { randomBytes, randomInt } from 'node:crypto';
import { Injectable, NotFoundException, UnauthorizedException } from '@nestjs/common';
import { InvalidFieldsException } from '../http/validation/invalid-fields.exception';
import { addressProblem, type RequestTokenDto, type TokenDto } from './dto/sign-in.dto';
import { MailTokens, type NameChoice } from './mail-tokens';
import { PendingSignIns } from './pending-sign-ins';
import type { SignInCode } from './sign-in-code.entity';
import { SignInMail } from './sign-in-mail';
import { SignInSettings } from './sign-in.settings';

const KEY_BYTES = 20;
/** The size is limited because anyone can have an intent stored, without a token. */
const MAX_INTENT_BYTES = 32_768;

export interface SignInRequest {
  email: string;
  /** The IP address of whoever asks. */
  client: string;
  /** Any JSON that says what to do after signing in. It is stored encrypted, and is never in the mail. */
  intent?: unknown;
}

/** Signing in by mail, with all of its rules and limits. Every method throws a 404 while `SIGN_IN` is not set. */
@Injectable()
export class SignInService {
  constructor(
    private readonly pending: PendingSignIns,
    private readonly mail: SignInMail,
    private readonly tokens: MailTokens,
    private readonly settings: SignInSettings,
  ) {}

  get isOn(): boolean {
    return this.settings.SIGN_IN !== undefined;
  }

  assertOn(): void {
    if (!this.isOn) throw new NotFoundException('signing in by mail is off; SIGN_IN=email turns it on');
  }

  /** Mails a code and a key. It does not wait for the mail, so its timing says nothing about the address. */
  async request({ email: typed, client, intent }: SignInRequest): Promise<void> {
    this.assertOn();
    const email = addressOf(typed);
    if (Buffer.byteLength(JSON.stringify(intent ?? null)) > MAX_INTENT_BYTES)
      throw InvalidFieldsException.of('intent', `must be at most ${MAX_INTENT_BYTES} bytes of JSON`);
    const code = String(randomInt(1e8)).padStart(8, '0');
    const key = randomBytes(KEY_BYTES).toString('hex');
    await this.pending.add({ email, key, intent }, code, client);
    void this.mail.send(email, code, key);
  }

  /**
   * Returns the address and the intent of a key, or undefined if the key is wrong, used or expired. This changes
   * nothing.
   */
  async peek<Intent>(key: string): Promise<{ email: string; intent?: Intent } | undefined> {
    this.assertOn();
    const details = await this.pending.detailsOf<Intent>(await this.pending.findByKey(key));
    return details && { email: details.email, intent: details.intent };
  }

  /** Gives the key of the mail whose code was typed, and leaves both unused. A wrong code counts as a try. */
  async keyFor(email: string, code: string): Promise<string> {
    this.assertOn();
    const request = await this.pending.tryCode(addressOf(email), code.trim());
    return (await this.pending.detailsOf(request))?.key ?? refuse();
  }

  /** Trades a key for a token, once. */
  async redeem<Intent>(key: string, name: NameChoice = {}): Promise<TokenDto & { intent?: Intent }> {
    this.assertOn();
    const request = await this.pending.findByKey(key);
    const { email, intent } = (await this.pending.detailsOf<Intent>(request)) ?? refuse();
    return { ...(await this.trade(request, email, name)), intent };
  }

  /** Trades the code or the key of a mail to this address for a token, once. */
  async createToken({ email: typed, code, name }: RequestTokenDto): Promise<TokenDto> {
    this.assertOn();
    const email = addressOf(typed);
    return this.trade(await this.pending.tryCode(email, code), email, { name });
  }

  /**
   * Returns a new token for 30 days, if `token` came from signing in by mail and is over a day old. Throws a 401 as the
   * guard does.
   */
  async renew(token: string): Promise<TokenDto | undefined> {
    this.assertOn();
    return this.tokens.renew(token);
  }

  private async trade(request: SignInCode | null, email: string, name: NameChoice): Promise<TokenDto> {
    if (!request || !(await this.pending.use(request))) refuse();
    return this.tokens.issue(email, name);
  }
}

function addressOf(typed: string): string {
  const problem = addressProblem(typed.trim());
  if (problem) throw InvalidFieldsException.of('email', problem);
  return typed.trim().toLowerCase();
}

function refuse(): never {
  throw new UnauthorizedException(
    'the code is wrong, used or too old; enter the key from the same mail, or ask for a new code',
  );
}
