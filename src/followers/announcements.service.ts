import { ConflictException, ForbiddenException, Injectable, NotFoundException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import { type Caller, CodingEvent, EventsService, isOver, MailService, rowLock, Wording } from '../core';
import { Announcement } from './announcement.entity';
import type { AnnounceDto, AnnouncementDto } from './dto/announcement.dto';
import { FOLLOWERS_LIST, FollowersService } from './followers.service';
import { FOLLOWERS_WORDING } from './followers.wording';

@Injectable()
export class AnnouncementsService {
  constructor(
    @InjectRepository(Announcement) private readonly announcements: Repository<Announcement>,
    private readonly events: EventsService,
    private readonly followers: FollowersService,
    private readonly mail: MailService,
    private readonly wording: Wording,
  ) {}

  /** Throws the 404 or the 403 unless the caller may announce the event. */
  async findOne(eventId: number, caller: Caller): Promise<AnnouncementDto> {
    const event = await this.eventToAnnounce(eventId, caller);
    const announcement = await this.announcements.findOneBy({ eventId });
    const reached = await this.mail.reachable(await this.followers.idsOutside(event));
    return { announcedAt: announcement?.announcedAt ?? null, followers: reached.length };
  }

  /** Only queues the mails, which go out behind all other mail. */
  announce(eventId: number, { text }: AnnounceDto, caller: Caller): Promise<void> {
    return this.announcements.manager.transaction(async (tx) => {
      const event = await this.eventToAnnounce(eventId, caller, rowLock(tx, 'pessimistic_write'));
      if (!this.mail.isOn)
        throw new NotFoundException('this service sends no mail; SMTP_URL and MAIL_FROM turn it on');
      if (await this.announcements.existsBy({ eventId }))
        throw new ConflictException('the event has been announced already, and can be announced only once');
      if (event.status === 'cancelled')
        throw new ConflictException('the event is cancelled; schedule it again before you announce it');
      if (isOver(event)) throw new ConflictException('the event is over, so it cannot be announced');

      await this.announcements.insert({ eventId, announcedAt: new Date().toISOString() });
      await this.mail.sendBulk({
        list: FOLLOWERS_LIST,
        personIds: await this.followers.idsOutside(event),
        subject: this.wording.of(FOLLOWERS_WORDING).subject({ title: event.title }),
        text,
        eventId,
        authorId: caller.person?.id,
      });
    });
  }

  private async eventToAnnounce(
    id: number,
    caller: Caller,
    lock?: ReturnType<typeof rowLock>,
  ): Promise<CodingEvent> {
    const event = await this.announcements.manager.findOne(CodingEvent, { where: { id }, lock });
    if (!event) throw new NotFoundException(`no event has id ${id}`);
    await this.events.assertManages(id, caller);
    if (!caller.isAdmin && caller.person?.standing !== 'trusted')
      throw new ForbiddenException(
        'only admins and trusted people may announce an event; ask an admin to trust you',
      );
    return event;
  }
}
