import { Controller, Get, HttpCode, NotFoundException, Param, Post, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { EventsService } from '../../events/events.service';
import { MembersService } from '../../members/members.service';
import { Wording } from '../../wording/wording';
import { MAIL_WORDING } from '../mail.wording';
import { Audience } from '../notices/audience';
import { timeAndPlace } from '../writing/describe-event';
import { LinkPages, LinkRoute } from './link-pages';
import { MailLinks } from './mail-links';

@ApiTags('Mail')
@Controller('api/leave/:key')
export class LeaveController {
  constructor(
    private readonly links: MailLinks,
    private readonly members: MembersService,
    private readonly events: EventsService,
    private readonly audience: Audience,
    private readonly pages: LinkPages,
    private readonly wording: Wording,
  ) {}

  /**
   * Show the button that gives up a seat or a place in line
   * @remarks It changes nothing, since mail scanners follow links.
   */
  @Get()
  @LinkRoute('A page with the event and a form.')
  async button(@Param('key') key: string, @Res({ passthrough: true }) reply: FastifyReply): Promise<string> {
    const membership = await this.links.findMembership(key);
    if (!membership) return this.pages.deadLink(reply);
    const words = this.wording.of(MAIL_WORDING);
    const event = await this.events.findOne(membership.eventId);
    const hasSeat = (await this.audience.seatedAt(event.id)).includes(membership.personId);
    const standing = hasSeat ? words.hasSeat() : words.isInLine();
    return this.pages.render(reply, {
      heading: event.title,
      paragraphs: [
        ...timeAndPlace(event, this.wording),
        event.status === 'cancelled' ? words.isOff() : standing,
      ],
      button: hasSeat ? words.giveUpSeat() : words.giveUpPlace(),
    });
  }

  /** Give up a seat or a place in line, by the link in a mail */
  @Post()
  @HttpCode(200)
  @LinkRoute('The membership has ended.')
  async leave(@Param('key') key: string, @Res({ passthrough: true }) reply: FastifyReply): Promise<string> {
    const membership = await this.links.findMembership(key);
    if (!membership) return this.pages.deadLink(reply);
    const { title } = await this.events.findOne(membership.eventId);
    try {
      await this.members.giveUp(membership.id);
    } catch (error) {
      // After a double click, the other request has ended the membership.
      if (error instanceof NotFoundException) return this.pages.deadLink(reply);
      throw error;
    }
    return this.pages.render(reply, { heading: title, paragraphs: [this.wording.of(MAIL_WORDING).gaveUp()] });
  }
}
