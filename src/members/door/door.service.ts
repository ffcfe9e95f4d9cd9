import { ConflictException, ForbiddenException, Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { SignedInCaller } from '../../auth/caller';
import type { ListFormat, Listing } from '../../common/listing';
import { EventEditor } from '../../events/editing/event-editor';
import { EventRights } from '../../events/editing/event-rights';
import type { MemberDto } from '../dto/member.dto';
import { memberNotFound } from '../member';
import { MembersService } from '../members.service';
import { MembershipsRepository } from '../memberships.repository';
import { SignupsService } from '../signup/signups.service';

const MEMBER_COLUMNS = ['username', 'email', 'role', 'status', 'position', 'arrivedAt'];

/** Checking members in at an event, and the list of members for its managers. */
@Injectable()
export class DoorService {
  constructor(
    private readonly dataSource: DataSource,
    private readonly editor: EventEditor,
    private readonly rights: EventRights,
    private readonly members: MembersService,
    private readonly memberships: MembershipsRepository,
    private readonly signups: SignupsService,
  ) {}

  /** Checking someone in a second time keeps the time of the first check-in. */
  setArrival(eventId: number, memberId: number, hasArrived: boolean, caller: SignedInCaller): Promise<void> {
    return this.dataSource.transaction(async (tx) => {
      const event = await this.editor.lock(tx, eventId);
      if (!(await this.rights.manages(caller, event)))
        throw new ForbiddenException('only those who manage the event may tick members in');
      if (memberId === event.ownerId)
        throw new ConflictException("the event's owner is not ticked in; tick in members and organisers");
      const member = (await this.memberships.find(eventId, memberId)) ?? memberNotFound(eventId, memberId);
      const arrivedAt = hasArrived ? (member.arrivedAt ?? new Date().toISOString()) : null;
      await this.memberships.updateDetails(tx, { eventId, personId: memberId }, { arrivedAt });
    });
  }

  /** The members as CSV. A question that was removed keeps its column while any member has an answer to it. */
  async sheet(
    eventId: number,
    caller: SignedInCaller,
  ): Promise<{ members: Listing<MemberDto>; format: ListFormat<MemberDto> }> {
    const members = await this.members.list(eventId, caller, { forManagers: true });
    const { questions } = await this.signups.findOne(eventId, caller);
    const names = new Set([
      ...questions.map(({ name }) => name),
      ...(await this.memberships.answered(eventId)),
    ]);
    const { sheetFormat } = await import('../../events/formats/sheet');
    const sheet = sheetFormat<Record<string, unknown>>([...MEMBER_COLUMNS, ...[...names].map(columnOf)]);
    return { members, format: { ...sheet, render: (member) => sheet.render(toRow(member)) } };
  }
}

/** A question may have the name of a fixed column, such as `role`, and must then get a column of its own. */
function columnOf(questionName: string): string {
  return MEMBER_COLUMNS.includes(questionName) ? `answers.${questionName}` : questionName;
}

function toRow({
  answers = {},
  username,
  email,
  role,
  status,
  position,
  arrivedAt,
}: MemberDto): Record<string, unknown> {
  const cells = Object.entries(answers).map(([name, answer]) => [columnOf(name), String(answer)] as const);
  // Without a prototype, an unanswered question that is called `constructor` has an empty cell.
  return {
    __proto__: null,
    username,
    email,
    role,
    status,
    position,
    arrivedAt,
    ...Object.fromEntries(cells),
  };
}
