import { Injectable, Logger } from '@nestjs/common';
import { present } from '../../common/collections';
import { redact } from '../../common/redact';
import { plural } from '../../common/text';
import { UserError } from '../../common/user-error';
import { outageOf } from '../../database/errors';
import { DAY_MS } from '../../events/time/event-date';
import { MEBIBYTE } from '../../http/media';
import type { ImportReportDto } from '../../imports/dto/import-report.dto';
import { charsetOf, FETCH_LIMITS, fetchableAddress } from '../../imports/reading/fetched-file';
import { FileReader } from '../../imports/worker/file-reader';
import { OutboundClient } from '../../outbound/outbound.client';
import { retryAfterMs } from '../../outbound/retry-after';
import type { OutboundResponse } from '../../outbound/send-request';
import { SourceFollower } from '../following/source-follower';
import { SOURCE_FILE } from '../following/source-policy';
import type { Source } from '../source.entity';
import { SourceLeases } from './source-leases';

const MAX_BYTES = 20 * MEBIBYTE;
/** A calendar that never changes is still read this often, since its series reach two years from today. */
const WHOLE_FETCH_MS = 7 * DAY_MS;
const MAX_REPORT_LINES = 100;

/** Fetches one source, and brings its events in step. */
@Injectable()
export class SourceRefresher {
  private readonly logger = new Logger('Sources');

  constructor(
    private readonly client: OutboundClient,
    private readonly reader: FileReader,
    private readonly follower: SourceFollower,
    private readonly leases: SourceLeases,
  ) {}

  /** Returns what to store of the fetch, be it good or bad. Throws if it was cut short on this side. */
  async refresh(source: Source, signal: AbortSignal): Promise<Partial<Source>> {
    const outcome = await this.attempt(source, signal).catch(
      async (error: unknown): Promise<Partial<Source>> => {
        if (signal.aborted || outageOf(error)) throw error;
        if (error instanceof UserError) return { error: redact(error.message) };
        if (await this.leases.exists(source.id))
          this.logger.error({ msg: 'a source failed', sourceId: source.id, error });
        return { error: 'the service failed; its log has the details' };
      },
    );
    return {
      error: null,
      notBefore: 0,
      ...outcome,
      checkedAt: new Date().toISOString(),
      periodStart: Date.now(),
    };
  }

  private async attempt(source: Source, signal: AbortSignal): Promise<Partial<Source>> {
    const url = present(fetchableAddress(source.url));
    const conditions = Date.now() - source.readAt < WHOLE_FETCH_MS ? source.conditions : null;
    const headers = { accept: 'text/calendar, */*;q=0.5', ...(JSON.parse(conditions ?? '{}') as object) };
    const response = await this.client.send({
      url: url.href,
      headers,
      ...FETCH_LIMITS,
      maxBytes: MAX_BYTES,
      signal,
    });
    if (response.status === 304 && conditions && source.report) return { report: asUnchanged(source.report) };
    if (response.status !== 200)
      return {
        error: `the server answered ${response.status}`,
        notBefore: Date.now() + retryAfterMs(response.headers['retry-after']),
      };

    const file = {
      name: SOURCE_FILE,
      origin: url.origin,
      bytes: response.body,
      charset: charsetOf(response),
    };
    const input = await this.reader
      .read(file, { tags: JSON.parse(source.tags) as string[], isFollowed: true }, signal)
      .catch((error: unknown) => {
        throw error instanceof UserError ? new UserError(`the ${error.message}`) : error;
      });
    // Should the storing be cut short, the next fetch must not be told that nothing has changed.
    if (source.conditions) await this.leases.forgetConditions(source.id);
    const { report, entries } = await this.follower.follow(source, input, signal);
    // An empty calendar is fetched whole again, for the second fetch to agree.
    return {
      report: shortened(report),
      entries,
      readAt: Date.now(),
      conditions: entries > 0 ? conditionsOf(response) : null,
    };
  }
}

function conditionsOf({ headers: { etag, 'last-modified': modified } }: OutboundResponse): string | null {
  return (etag ?? modified) ? JSON.stringify({ 'if-none-match': etag, 'if-modified-since': modified }) : null;
}

function asUnchanged(stored: string): string {
  const { created, updated, unchanged, ...lists } = JSON.parse(stored) as ImportReportDto;
  return JSON.stringify({ created: 0, updated: 0, unchanged: created + updated + unchanged, ...lists });
}

/** A list of sources carries every report. */
function shortened({ failed, warnings, ...counts }: ImportReportDto): string {
  const omitted = (lines: unknown[], noun: string): string[] =>
    lines.length > MAX_REPORT_LINES
      ? [`${SOURCE_FILE}: not listed are ${plural(lines.length - MAX_REPORT_LINES, noun)}`]
      : [];
  return JSON.stringify({
    ...counts,
    failed: failed.slice(0, MAX_REPORT_LINES),
    warnings: [
      ...warnings.slice(0, MAX_REPORT_LINES),
      ...omitted(warnings, 'further warning'),
      ...omitted(failed, 'further failed row'),
    ],
  });
}
