import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository, type SelectQueryBuilder } from 'typeorm';
import { Person, usernameOf } from '../auth/person.entity';
import { Hooks } from '../common/hooks';
import { type Listing, toPage } from '../common/listing';
import { foldCaseAndAccents } from '../common/text';
import { InvalidFieldsException } from '../http/validation/invalid-fields.exception';
import { type PeopleQueryDto, type PersonDto, toPersonDto } from './dto/person.dto';
import { FILTERS_PEOPLE } from './people-filter.decorator';

const ROWS_PER_READ = 1001;
/** Leaves out the rows of erased people, which remain only to keep a revocation in force. */
const IS_PRESENT = `(person.tokensRevokedAt IS NULL OR person.name IS NOT NULL OR person.email IS NOT NULL
  OR person.standing <> 'ordinary')`;

/** The query of `GET /api/people`, with the parameters that modules add through `@FiltersPeople()`. */
export type PeopleQuery = PeopleQueryDto | (PeopleQueryDto & Record<string, unknown>);

/** Lists and searches people. It checks no rights. */
@Injectable()
export class PeopleDirectory {
  constructor(
    @InjectRepository(Person) private readonly people: Repository<Person>,
    private readonly hooks: Hooks,
  ) {}

  list(query: PeopleQuery): Listing<PersonDto> {
    const filtered = this.filter(query);
    const words = foldCaseAndAccents(query.q ?? '').match(/\S+/g) ?? [];
    return {
      count: async () =>
        words.length > 0 ? (await search(filtered, words, 0, Infinity)).length : filtered.getCount(),
      page: async ([lastId = 0] = [], limit) =>
        toPage(await search(filtered, words, lastId, limit + 1), limit, ({ id }) => [id]),
    };
  }

  private filter(query: PeopleQuery): SelectQueryBuilder<Person> {
    const builder = this.people.createQueryBuilder('person').where(IS_PRESENT);
    if (query.standing) builder.andWhere({ standing: query.standing });
    for (const { options, call } of this.hooks.of(FILTERS_PEOPLE)) {
      const holds = booleanOf(options.name, (query as Record<string, unknown>)[options.name]);
      if (holds === undefined) continue;
      const ids = call();
      builder.andWhere(`person.id ${holds ? 'IN' : 'NOT IN'} (${ids.getQuery()})`, ids.getParameters());
    }
    return builder;
  }
}

/** The words are matched here and not in SQL, because no two databases fold case and accents alike. */
async function search(
  filtered: SelectQueryBuilder<Person>,
  words: string[],
  afterId: number,
  wanted: number,
): Promise<PersonDto[]> {
  const size = words.length > 0 ? ROWS_PER_READ : wanted;
  const found: PersonDto[] = [];
  while (found.length < wanted) {
    const rows = await filtered
      .clone()
      .andWhere('person.id > :afterId', { afterId })
      .orderBy('person.id')
      .limit(size)
      .getMany();
    for (const person of rows) {
      const text = foldCaseAndAccents(`${usernameOf(person)} ${person.email ?? ''}`);
      if (words.every((word) => text.includes(word))) found.push(toPersonDto(person));
      afterId = person.id;
    }
    if (rows.length < size) break;
  }
  return found;
}

function booleanOf(name: string, value: unknown): boolean | undefined {
  if (value === undefined || value === '') return undefined;
  if (typeof value === 'boolean') return value;
  if (typeof value === 'string' && /^(true|false)$/i.test(value)) return value.toLowerCase() === 'true';
  throw new InvalidFieldsException([[name, 'must be one of true, false']]);
}
