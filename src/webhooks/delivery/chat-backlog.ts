import { Injectable } from '@nestjs/common';
import { DataSource, In } from 'typeorm';
import type { Change, LogPosition } from '../../changes/change';
import { ChangeLog } from '../../changes/change-log';
import { present } from '../../common/collections';
import type { ChangeDetails, EventSummary } from '../../events/editing/change-details';
import { CodingEvent } from '../../events/event.entity';
import { isOver } from '../../events/time/event-times';
import { wantedBy, type Webhook } from '../webhook.entity';

const MAX_LINES = 5;
const MAX_EVENTS_NAMED = 3;
const CHANGES_PER_READ = 500;
/** An import takes many transactions. It counts as ended once it has made no change for this long. */
export const IMPORT_SILENCE_MS = 3000;

type EventChange = Change<ChangeDetails>;

type NamedEvent = Pick<EventSummary, 'id' | 'title' | 'date' | 'endDate' | 'timeZone' | 'location'>;

/** The content of one line in a chat: a single change, a new series or an import. */
export interface News {
  first: EventChange;
  /** The change before `first`. It becomes the webhook's position once the earlier lines are delivered. */
  previous?: Change;
  changeCount: number;
  /** The events of the first few changes. An event is missing if nothing is known of it any more. */
  events: NamedEvent[];
}

export interface Backlog {
  news: News[];
  /** There are too many items to post a line for each, and `news` holds only the first few. */
  isTooLong: boolean;
  changeCount: number;
  last: Change;
}

/** Reads all the changes that wait for a chat, and sums them up without holding them in memory. */
@Injectable()
export class ChatBacklog {
  constructor(
    private readonly log: ChangeLog,
    private readonly dataSource: DataSource,
  ) {}

  /**
   * `changes` are the oldest undelivered changes. Resolves with undefined while an import is still adding to the
   * backlog.
   */
  async read(webhook: Webhook, changes: Change[], signal: AbortSignal): Promise<Backlog | undefined> {
    const head = await this.log.head();
    const running = await this.runningImports(head);
    const news = new Map<string | number, News>();
    let changeCount = 0;
    let last: Change | undefined;
    for await (const page of this.pagesOf(changes, head)) {
      signal.throwIfAborted();
      const wanted = new Set(wantedBy(webhook, page));
      const events = await this.eventsOf(page);
      for (const change of page) {
        const [previous, event] = [last, events.get(change.eventId)];
        last = change;
        const { batch, batchKind, isCorrection } = change.details ?? {};
        if (!wanted.has(change) || isCorrection || (event && isOver(event))) continue;
        changeCount++;
        const key = (batchKind && batch) ?? change.number;
        if (!news.has(key) && news.size <= MAX_LINES)
          news.set(key, { first: change, previous, changeCount: 0, events: [] });
        // A backlog that is already too long does not wait for an import to end. Otherwise one import after another
        // could silence a chat.
        if (news.size <= MAX_LINES && (running.has(batch) || isOfRunningImport(change))) return undefined;
        const item = news.get(key);
        if (item && ++item.changeCount <= MAX_EVENTS_NAMED && event) item.events.push(event);
      }
    }
    return { news: [...news.values()], isTooLong: news.size > MAX_LINES, changeCount, last: present(last) };
  }

  private async *pagesOf(changes: Change[], head: LogPosition): AsyncGenerator<EventChange[]> {
    for (let page = changes; page.length > 0;) {
      yield page as EventChange[];
      const { number } = present(page.at(-1));
      page = number < head.number ? await this.log.from(number + 1, CHANGES_PER_READ) : [];
    }
  }

  /** A deleted event is known from the summary that its deletion has left in the log. */
  private async eventsOf(changes: EventChange[]): Promise<Map<number, NamedEvent>> {
    const stored = await this.dataSource.manager.find(CodingEvent, {
      select: ['id', 'title', 'date', 'endDate', 'timeZone', 'location'],
      where: { id: In(changes.map(({ eventId }) => eventId)) },
    });
    const summaries = changes.flatMap(({ details }) => details?.event ?? []);
    return new Map([...summaries, ...stored].map((event) => [event.id, event]));
  }

  /** Looks at the end of the log, so that a long import is not read again and again while it runs. */
  private async runningImports(head: LogPosition): Promise<Set<string | undefined>> {
    const latest = (await this.log.from(
      head.number - CHANGES_PER_READ + 1,
      CHANGES_PER_READ,
    )) as EventChange[];
    return new Set(latest.filter(isOfRunningImport).map(({ details }) => details?.batch));
  }
}

const isOfRunningImport = ({ details, at }: EventChange): boolean =>
  details?.batchKind === 'import' && Math.abs(Date.now() - at) < IMPORT_SILENCE_MS;
