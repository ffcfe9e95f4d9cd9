import { Injectable, UnprocessableEntityException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { In, LessThanOrEqual, Repository } from 'typeorm';
import type { Caller } from '../../auth/caller';
import { OnErase, OnExport } from '../../auth/person-hooks';
import { digest } from '../../common/digest';
import { jsonOf, keepJson } from '../../common/json';
import { retryLostRace } from '../../database/transactions/retry';
import { type CreateEventDto, withAllFields } from '../dto/create-event.dto';
import type { EventDto } from '../dto/event.dto';
import { EventsService } from '../events.service';
import { DAY_MS } from '../time/event-date';
import { IdempotencyRecord } from './idempotency-record.entity';

/**
 * Each time this many keys have been stored, up to twice as many expired keys are deleted. The table therefore shrinks
 * without a timer.
 */
const SWEEP_EVERY = 100;

@Injectable()
export class IdempotencyService {
  private keysSeen = 0;

  constructor(
    @InjectRepository(IdempotencyRecord) private readonly records: Repository<IdempotencyRecord>,
    private readonly events: EventsService,
  ) {}

  /** The key commits together with the event, so a request that is refused or cut off leaves no trace of it. */
  createOnce(
    key: string,
    dto: CreateEventDto,
    caller: Caller,
  ): Promise<{ event: EventDto; isReplay: boolean }> {
    const keyDigest = digest(String(caller.person?.id ?? null), key);
    // Fields at their defaults are left out, so that a repeat is still recognised after a release adds a field.
    const said = Object.entries(withAllFields(dto)).filter(
      ([field, value]) => value !== (field === 'status' ? 'scheduled' : null),
    );
    const requestDigest = digest(JSON.stringify(said));
    const shouldSweep = this.keysSeen++ % SWEEP_EVERY === 0;
    // A parallel request with the same key waits at the insert and fails. It is then run again, and finds the
    // stored response.
    return retryLostRace(() =>
      this.records.manager.transaction(async () => {
        const now = Date.now();
        const earlier = await this.records.findOneBy({ digest: keyDigest });
        if (earlier && earlier.expiresAt > now)
          return { event: replay(earlier, requestDigest), isReplay: true };
        if (earlier) await this.removeExpired([keyDigest], now);
        await this.records.insert({
          digest: keyDigest,
          requestDigest,
          personId: caller.person?.id,
          expiresAt: now + DAY_MS,
          response: '',
        });
        const event = await this.events.create(dto, caller);
        await this.records.update(keyDigest, { response: jsonOf(event) });
        if (shouldSweep) await this.sweep(now);
        return { event, isReplay: false };
      }),
    );
  }

  @OnErase()
  protected async forget(personId: number): Promise<void> {
    await this.records.delete({ personId });
  }

  @OnExport('idempotencyKeys')
  protected async exportKeys(personId: number): Promise<object[]> {
    const records = await this.records.find({ select: { expiresAt: true }, where: { personId } });
    return records.map(({ expiresAt }) => ({ expiresAt: new Date(expiresAt).toISOString() }));
  }

  private async sweep(now: number): Promise<void> {
    const where = { expiresAt: LessThanOrEqual(now) };
    const expired = await this.records.find({ select: { digest: true }, where, take: 2 * SWEEP_EVERY });
    if (expired.length > 0)
      await this.removeExpired(
        expired.map((record) => record.digest),
        now,
      );
  }

  /** Checks the expiry again, because another instance may have reused one of the keys meanwhile. */
  private async removeExpired(digests: string[], now: number): Promise<void> {
    await this.records.delete({ digest: In(digests), expiresAt: LessThanOrEqual(now) });
  }
}

function replay({ requestDigest, response }: IdempotencyRecord, repeatedDigest: string): EventDto {
  if (requestDigest === repeatedDigest) return keepJson(JSON.parse(response) as EventDto, response);
  throw new UnprocessableEntityException(
    'this Idempotency-Key came with another body before; use a new key for a new event',
  );
}
