import { Get, NotFoundException, Param } from '@nestjs/common';
import {
  DoorService,
  EventsService,
  Id,
  type ListBody,
  MembersService,
  Responder,
  SignupsService,
} from '../../index';
import { CurrentVisit, Pages, PageWithForm, Submit } from '../http/decorators';
import { allOf, eventPage } from '../http/paths';
import { attachmentHeaders, Visit } from '../http/visit';
import { askOrDo, type Deed } from '../views/confirm';
import { willBeMailed } from './counted';
import { DoorPage } from './door.page';

const doorOf = (id: number): string => `${eventPage(id)}/door`;

@Pages('e/:id', 'members')
export class DoorController {
  constructor(
    private readonly events: EventsService,
    private readonly members: MembersService,
    private readonly door: DoorService,
    private readonly signups: SignupsService,
    private readonly respond: Responder,
  ) {}

  @Get('door')
  async show(@Id('event') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    await this.events.assertManages(id, visit.signedIn);
    const event = await this.events.findOne(id);
    const members = await allOf(await this.members.list(id, visit.signedIn));
    return visit.page(
      <DoorPage event={event} members={members} questions={await this.signups.questionsOf(event)} />,
    );
  }

  @Get('door.csv')
  async sheet(@Id('event') id: number, @CurrentVisit() { signedIn, reply }: Visit): Promise<ListBody> {
    const { members, format } = await this.door.sheet(id, signedIn);
    return this.respond.list(reply.headers(attachmentHeaders(`members-${id}.csv`)), {}, members, format);
  }

  @Submit('members/:memberId/arrival')
  async tick(
    @Id('event') id: number,
    @Id('member', 'memberId') memberId: number,
    @CurrentVisit() visit: Visit,
  ): Promise<string> {
    await this.door.setArrival(id, memberId, Boolean(visit.form.arrived), visit.signedIn);
    return visit.redirect(`${doorOf(id)}#member-${memberId}`);
  }

  @PageWithForm('members/:memberId/:action')
  async change(
    @Id('event') id: number,
    @Id('member', 'memberId') memberId: number,
    @Param('action') action: string,
    @CurrentVisit() visit: Visit,
  ): Promise<string> {
    const caller = visit.signedIn;
    await this.events.assertManages(id, caller);
    const { username, role, position } = await this.members.findOne(id, memberId, caller);
    const { waitlisted } = await this.events.findOne(id);
    const freesSeat = role === 'member' && position === null && waitlisted > 0;
    const mailed = freesSeat ? `The first in line gets their seat. ${willBeMailed(2)}` : willBeMailed(1);
    const makeThem = (newRole: typeof role) => () => this.members.changeRole(id, memberId, newRole, caller);
    const deeds = new Map<string, Omit<Deed, 'back'>>()
      .set('remove', {
        title: `Remove ${username}?`,
        warning: `They lose their place, and their answers are deleted. ${mailed}`,
        button: 'Remove',
        isDangerous: true,
        run: () => this.members.remove(id, memberId, caller),
        done: `${username} is removed.`,
      })
      .set('promote', {
        title: `Make ${username} an organiser?`,
        warning: `Organisers can edit the event and see the door list, and take no seat. ${mailed}`,
        button: 'Make an organiser',
        run: makeThem('organiser'),
        done: `${username} is now an organiser.`,
      })
      .set('demote', {
        title: `Make ${username} a member?`,
        warning: `They get a seat if one is free, and otherwise join the end of the line. ${mailed}`,
        button: 'Make a member',
        run: makeThem('member'),
        done: `${username} is now a member.`,
      })
      .set('hand-over', {
        title: `Hand the event over to ${username}?`,
        warning: `They become its owner, and the present owner becomes an organiser. A date of a series leaves the series. ${mailed}`,
        button: 'Hand over',
        run: makeThem('owner'),
        done: `${username} now owns the event.`,
      });
    const deed = deeds.get(action);
    if (!deed) throw new NotFoundException();
    return askOrDo(visit, { ...deed, back: doorOf(id) });
  }
}
