import { Injectable, NotFoundException } from '@nestjs/common';
import { assertAdmin, type Caller } from '../auth/caller';
import { PeopleService } from '../auth/people.service';
import type { Person, Standing } from '../auth/person.entity';
import type { Listing } from '../common/listing';
import { type PersonDto, toPersonDto } from './dto/person.dto';
import { PeopleDirectory, type PeopleQuery } from './people-directory';

/** What admins can do with people. Every method throws a 403 for anyone else. */
@Injectable()
export class ModerationService {
  constructor(
    private readonly directory: PeopleDirectory,
    private readonly people: PeopleService,
  ) {}

  list(query: PeopleQuery, caller: Caller): Listing<PersonDto> {
    assertAdmin(caller, 'list people');
    return this.directory.list(query);
  }

  async findOne(id: number, caller: Caller): Promise<PersonDto> {
    return toPersonDto(await this.findToManage(id, caller));
  }

  async dataOf(id: number, caller: Caller): Promise<Record<string, unknown>> {
    await this.findToManage(id, caller);
    return this.people.dataOf(id);
  }

  async setStanding(id: number, standing: Standing, caller: Caller): Promise<PersonDto> {
    const person = await this.findToManage(id, caller);
    await this.people.setStanding(id, standing, caller.person?.id);
    return toPersonDto({ ...person, standing });
  }

  async clearOut(id: number, caller: Caller): Promise<void> {
    await this.findToManage(id, caller);
    await this.people.clearOut(id, caller.person?.id);
  }

  async revokeTokens(id: number, caller: Caller): Promise<void> {
    await this.people.revokeTokens(await this.findToManage(id, caller));
  }

  /** Also revokes the person's tokens, because otherwise their next request would store their name again. */
  async erase(id: number, caller: Caller): Promise<void> {
    await this.findToManage(id, caller);
    await this.people.erase(id, { revoke: true, actorId: caller.person?.id });
  }

  /** The rights are checked first, so that a 404 does not tell others who exists. */
  private async findToManage(id: number, caller: Caller): Promise<Person> {
    assertAdmin(caller, 'manage people');
    const person = await this.people.findById(id);
    if (!person) throw new NotFoundException(`no person has id ${id}`);
    return person;
  }
}
