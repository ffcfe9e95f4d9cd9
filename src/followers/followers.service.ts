import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { IsBoolean } from 'class-validator';
import { Repository, type SelectQueryBuilder } from 'typeorm';
import {
  type CodingEvent,
  ExtendsMe,
  FiltersPeople,
  MailingList,
  Membership,
  OnErase,
  OnExport,
  PeopleService,
  Person,
  type SignedInCaller,
  type Subscribers,
  UpdatesMe,
  Wording,
} from '../core';
import { Follower } from './follower.entity';
import { FOLLOWERS_WORDING } from './followers.wording';

export const FOLLOWERS_LIST = 'followers';

const FOLLOWING_SCHEMA = {
  type: 'boolean',
  description: 'Whether you get a mail when an event is announced.',
};

/** Keeps the list of the people who follow the group. */
@Injectable()
@MailingList(FOLLOWERS_LIST)
export class FollowersService implements Subscribers {
  constructor(
    @InjectRepository(Follower) private readonly followers: Repository<Follower>,
    private readonly people: PeopleService,
    private readonly wording: Wording,
  ) {}

  @ExtendsMe('following', FOLLOWING_SCHEMA)
  isFollowing({ person }: SignedInCaller): Promise<boolean> {
    return this.includes(person.id);
  }

  @UpdatesMe('following', FOLLOWING_SCHEMA, IsBoolean({ message: 'must be one of true, false' }))
  setFollowing({ person }: SignedInCaller, isFollowing: boolean): Promise<void> {
    if (!isFollowing) return this.remove(person.id);
    return this.followers.manager.transaction(async (tx) => {
      await this.people.hold(tx, [person.id]);
      await this.followers.createQueryBuilder().insert().values({ personId: person.id }).orIgnore().execute();
    });
  }

  @OnExport('following')
  includes(personId: number): Promise<boolean> {
    return this.followers.existsBy({ personId });
  }

  @OnErase()
  async remove(personId: number): Promise<void> {
    await this.followers.delete({ personId });
  }

  describe(): ReturnType<Subscribers['describe']> {
    const words = this.wording.of(FOLLOWERS_WORDING);
    return { unsubscribe: words.unsubscribe(), unsubscribed: words.unsubscribed() };
  }

  /** The followers who are neither suspended, nor members of the event, nor its owner. */
  async idsOutside({ id, ownerId }: Pick<CodingEvent, 'id' | 'ownerId'>): Promise<number[]> {
    const rows = await this.selectIds()
      .innerJoin(Person, 'person', 'person.id = follower.personId')
      .leftJoin(Membership, 'member', 'member.personId = follower.personId AND member.eventId = :id', { id })
      .where("member.id IS NULL AND person.standing <> 'suspended'")
      .getRawMany<{ id: number }>();
    return rows.map((row) => row.id).filter((personId) => personId !== ownerId);
  }

  @FiltersPeople('following', 'Only those who follow the group.')
  protected selectIds(): SelectQueryBuilder<Follower> {
    return this.followers.createQueryBuilder('follower').select('follower.personId', 'id');
  }
}
