import { createHmac, randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, Logger, UnauthorizedException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { type FindOptionsWhere, MoreThan, Repository } from 'typeorm';
import { MAIL_ISSUER, signOwnToken } from '../auth/own-tokens';
import { present } from '../common/collections';
import { Settings } from '../config/settings';
import { takeTurn } from '../database/catalog';
import { loadNetworkOf } from '../http/client-network';
import { TooManyRequestsException } from '../http/too-many-requests.exception';
import { MailError } from '../mail/sending/mail.error';
import { Mailer } from '../mail/sending/mailer';
import type { RequestTokenDto, TokenDto } from './dto/sign-in.dto';
import { HOUR_MS, SignInCode } from './sign-in-code.entity';

const CODE_MS = 600_000;
const TRIES = 5;
const TOKEN_SECONDS = 30 * 86_400;
const RETRY_PAUSES_MS = [2000, 10_000, 30_000, 120_000];

@Injectable()
export class SignInService {
  private readonly logger = new Logger('SignIn');

  constructor(
    @InjectRepository(SignInCode) private readonly codes: Repository<SignInCode>,
    private readonly mailer: Mailer,
    private readonly settings: Settings,
  ) {}

  /** Does not wait for the mail, so that neither its answer nor its time says anything about the address. */
  async sendCode(email: string, client: string): Promise<void> {
    const code = String(randomInt(1e8)).padStart(8, '0');
    const networkOf = await loadNetworkOf();
    const [addressMac, clientMac] = [this.mac('address', email), this.mac('client', networkOf(client))];
    await this.codes.manager.transaction(async (tx) => {
      await takeTurn(tx);
      await this.assertFewer({ addressMac }, 5, 'an address may have five codes an hour');
      await this.assertFewer({ clientMac }, 60, 'a client may ask for 60 codes an hour');
      await this.codes.insert({
        addressMac,
        clientMac,
        codeMac: this.mac('code', email, code),
        createdAt: Date.now(),
        triesLeft: TRIES,
      });
    });
    void this.mail(email, code);
  }

  async createToken({ email, code, name }: RequestTokenDto): Promise<TokenDto> {
    const live = {
      addressMac: this.mac('address', email),
      createdAt: MoreThan(Date.now() - CODE_MS),
      triesLeft: MoreThan(0),
    };
    const isRight =
      (await this.codes.existsBy(live)) &&
      (await this.codes.manager.transaction(async (tx) => {
        // Tries take turns, or many at once would all be compared before any is counted.
        await takeTurn(tx);
        const { affected } = await this.codes.update(
          { ...live, codeMac: this.mac('code', email, code) },
          { triesLeft: 0 },
        );
        if (!affected) await this.codes.decrement(live, 'triesLeft', 1);
        return affected;
      }));
    if (!isRight) throw new UnauthorizedException('the code is wrong, used or too old; ask for a new one');
    const expiresAt = new Date((Math.floor(Date.now() / 1000) + TOKEN_SECONDS) * 1000).toISOString();
    const request = { user: email, email, name: name || null, seconds: TOKEN_SECONDS, issuer: MAIL_ISSUER };
    return { token: await signOwnToken(present(this.settings.AUTH_SECRET), request), expiresAt };
  }

  private async assertFewer(
    where: FindOptionsWhere<SignInCode>,
    limit: number,
    message: string,
  ): Promise<void> {
    const recent = await this.codes.find({
      where: { ...where, createdAt: MoreThan(Date.now() - HOUR_MS) },
      order: { id: 'DESC' },
      take: limit,
    });
    const oldest = recent[limit - 1];
    if (oldest) throw new TooManyRequestsException(message, oldest.createdAt + HOUR_MS);
  }

  /** From memory, and past the outbox, where a code would be stored and would wait behind other mail. */
  private async mail(to: string, code: string): Promise<void> {
    const text = `Your code is ${code}\n\nIt works once, for ten minutes, at ${this.settings.PUBLIC_URL}. If you did not ask for it, you need do nothing.\n`;
    for (const pause of [...RETRY_PAUSES_MS, undefined]) {
      try {
        return await this.mailer.send({ to, subject: 'Your code to sign in', text });
      } catch (error) {
        const isFinal = !(error instanceof MailError) || error.scope === 'mail' || pause === undefined;
        if (isFinal)
          return this.logger.warn({
            msg: 'a sign-in code could not be sent',
            error: (error as Error).message,
          });
        await sleep(pause, undefined, { ref: false });
      }
    }
  }

  private mac(...parts: string[]): string {
    return createHmac('sha256', present(this.settings.AUTH_SECRET))
      .update(parts.join('\0'))
      .digest('base64url');
  }
}
