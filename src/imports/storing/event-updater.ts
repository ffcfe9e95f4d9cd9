import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';

import { takeGlobalLock } from '../../database/catalog';
import { effectiveChanges, type EventChanges } from '../../events/editing/event-changes';
import { EventEditor } from '../../events/editing/event-editor';
import type { StoredEvent } from '../../events/event.entity';
import { EventsRepository } from '../../events/events.repository';
import { InvalidFieldsException } from '../../http/validation/invalid-fields.exception';
import { type CheckedRow, fileOf } from '../checking/checked-row';
import type { ImportOrigin } from '../matching/import-origin.entity';
import type { KnownEvent } from '../matching/known-event';
import { OriginsRepository } from '../matching/origins.repository';
import { correctionsOf } from './corrections';
import { chunksByCost, type ImportRun, PAUSE_MS } from './import-run';
import { isCancelledByImport, nextOrigin } from './origin-records';

export interface Match {
  row: CheckedRow;
  known: KnownEvent;
  /** Set for an event that is cancelled because no row names it. It is the reason that the report gives. */
  absence?: string;
}

/** What must be written for a match, and what the report says about it. */
interface Step extends Match {
  event?: StoredEvent;
  /** These changes only undo a former misreading. They are a separate edit, about which members get no mail. */
  corrections?: EventChanges;
  changes?: EventChanges;
  isRemoved?: boolean;
  origin?: ImportOrigin;
  isToRecord?: boolean;
  problem?: string;
  warnings: string[];
  fates: string[];
}

/** Other writers wait for the whole transaction. */
const STATEMENTS_PER_TRANSACTION = 200;

const costOfEdit = (changes?: EventChanges): number => (changes ? 2 + (changes.tags?.length ?? 0) : 0);

/** A step that only writes an origin costs little, because origins are written together. */
const costOf = ({ corrections, changes, isRemoved }: Step): number =>
  isRemoved ? 2 : costOfEdit(corrections) + costOfEdit(changes) || 0.2;

const unlessEmpty = (changes: EventChanges): EventChanges | undefined =>
  Object.keys(changes).length > 0 ? changes : undefined;

/** Brings stored events in line with their rows. It takes no lock, and writes nothing, where nothing changes. */
@Injectable()
export class EventUpdater {
  constructor(
    private readonly editor: EventEditor,
    private readonly events: EventsRepository,
    private readonly origins: OriginsRepository,
    private readonly dataSource: DataSource,
  ) {}

  async update(run: ImportRun, matches: Match[]): Promise<void> {
    const steps = await this.stepsFor(run, matches);
    const isWork = (step: Step): boolean =>
      !run.dryRun &&
      Boolean(step.corrections ?? step.changes ?? step.isRemoved ?? step.origin ?? step.isToRecord);
    for (const step of steps) if (!isWork(step)) tell(run, step);
    for (const chunk of chunksByCost(steps.filter(isWork), costOf, STATEMENTS_PER_TRANSACTION)) {
      const taken = await this.dataSource.transaction(async (tx) => {
        await takeGlobalLock(tx);
        return this.take(tx, run, await this.stepsFor(run, chunk, tx));
      });
      for (const step of taken) tell(run, step);
      await sleep(PAUSE_MS);
    }
  }

  /** In a transaction, the events are locked first. */
  private async stepsFor(run: ImportRun, matches: Match[], tx?: EntityManager): Promise<Step[]> {
    const ids = matches.map(({ known }) => known.id);
    const events = await (tx ? this.events.lock(tx, ids) : this.events.findByIds(ids));
    const byId = new Map(events.map((event) => [event.id, event]));
    const origins = await this.origins.findByEvents(ids, tx);
    return matches.map(({ row, known, absence }) => {
      const step: Step = { row, known, absence, event: byId.get(known.id), warnings: [], fates: [] };
      try {
        decide(run, step, origins.get(known.id));
      } catch (error) {
        if (!(error instanceof InvalidFieldsException)) throw error;
        step.problem = `${error.problems.flat().join(' ')}, counting what event ${known.id} has already`;
      }
      return step;
    });
  }

  private async take(tx: EntityManager, { policy, cause }: ImportRun, steps: Step[]): Promise<Step[]> {
    for (const { event, corrections = {}, changes = {} } of steps) {
      if (!event) continue;
      const corrected = await this.editor.apply(tx, event, corrections, { ...cause, isCorrection: true });
      await this.editor.apply(tx, corrected, changes, cause);
    }
    await this.origins.replace(
      tx,
      steps.flatMap(({ origin }) => origin ?? []),
    );
    await policy.memory?.record(
      tx,
      steps.flatMap(({ row, known, isToRecord }) => (isToRecord ? { row, eventId: known.id } : [])),
    );
    const removed = steps.flatMap(({ event, isRemoved }) => (event && isRemoved ? event : []));
    if (removed.length > 0) {
      await policy.memory?.forget(
        tx,
        removed.map(({ id }) => id),
      );
      await this.editor.remove(tx, removed, cause);
    }
    return steps;
  }
}

/** Fills in what the step must write and report. It writes nothing itself. */
function decide({ importer, policy }: ImportRun, step: Step, origin?: ImportOrigin): void {
  const { row, known, event } = step;
  const isToRecord = policy.memory?.isCurrent({ row, eventId: known.id }) === false || undefined;
  if (!event && policy.memory) return void (step.isToRecord = isToRecord);
  if (!event || !importer.mayChange({ ...known, ownerId: event.ownerId, origin }))
    return void (step.problem = `event ${known.id} was deleted or handed over during the import; import the file again`);

  const wasImportsDoing = isCancelledByImport(event, origin);
  const corrections =
    row.misread &&
    unlessEmpty(effectiveChanges(event, correctionsOf(row, event, policy.memory?.recall(event.id))));
  const verdict = policy.decide({
    row,
    event: corrections ? { ...event, ...corrections, tags: corrections.tags ?? event.tags } : event,
    origin,
    isCancelledByImport: wasImportsDoing,
    warn: (message) => step.warnings.push(message),
    mention: (fate) => step.fates.push(fate),
  });
  if (verdict === 'leave') return;
  if (verdict === 'remove') return void (step.isRemoved = true);
  step.corrections = corrections;
  step.changes = unlessEmpty(verdict);
  if (verdict.status === 'cancelled')
    step.fates.push(step.absence ? `${step.absence}, and is now cancelled` : 'is now cancelled');
  const isImportsDoing = verdict.status ? verdict.status === 'cancelled' : wasImportsDoing;
  step.origin = nextOrigin(
    row,
    event,
    origin,
    importer,
    isImportsDoing ? event.edits + [corrections, step.changes].filter(Boolean).length : null,
  );
  step.isToRecord = isToRecord;
}

function tell(
  { report }: ImportRun,
  { row, event, absence, corrections, changes, isRemoved, problem, warnings, fates }: Step,
): void {
  if (problem) return absence ? undefined : report.fail(row, problem);
  for (const message of absence ? [] : warnings) report.warnOfRow(row, message);
  for (const fate of fates) if (event) report.warnOfEvent(fileOf(row), event, fate);
  if (corrections ?? changes ?? isRemoved) report.counts.updated++;
  else if (!absence && !row.isPrivate) report.counts.unchanged++;
}
