import { Injectable, NotFoundException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { IsNull, Not, Repository } from 'typeorm';
import { assertAdmin, type Caller } from '../auth/caller';
import { PeopleService } from '../auth/people.service';
import { Person, type Standing } from '../auth/person.entity';
import type { Listing } from '../common/listing';
import { listById } from '../database/list-by-id';
import { type PeopleQueryDto, type PersonDto, toPersonDto } from './dto/person.dto';

/** All but the rows that only remember a revocation of someone who has erased themselves. */
const PRESENT = [{ tokensRevokedAt: IsNull() }, { name: Not(IsNull()) }, { email: Not(IsNull()) }];

@Injectable()
export class ModerationService {
  constructor(
    @InjectRepository(Person) private readonly repository: Repository<Person>,
    private readonly people: PeopleService,
  ) {}

  list({ standing }: PeopleQueryDto, caller: Caller): Listing<PersonDto> {
    assertAdmin(caller, 'list people');
    const ordinary = PRESENT.map((where) => ({ ...where, standing: 'ordinary' as const }));
    const anyOf =
      standing === 'ordinary'
        ? ordinary
        : standing
          ? [{ standing }]
          : [...ordinary, { standing: Not('ordinary' as const) }];
    return listById(this.repository, toPersonDto, { anyOf });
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

  private async findToManage(id: number, caller: Caller): Promise<Person> {
    const person = await this.people.findById(id);
    if (!person) throw new NotFoundException(`no person has id ${id}`);
    assertAdmin(caller, 'manage people');
    return person;
  }
}
