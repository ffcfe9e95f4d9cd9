import { ConflictException, Injectable, NotFoundException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { type EntityManager, In, Repository } from 'typeorm';
import { assertAdmin, assertMayCreate, type Caller } from '../auth/caller';
import { ChangeRecorder } from '../changes/change-recorder';
import { chunks, present } from '../common/collections';
import { Hooks } from '../common/hooks';
import { type Listing, toPage } from '../common/listing';
import { foldCase } from '../common/text';
import { dialectOf, rowLock } from '../database/dialect';
import { listById } from '../database/list-by-id';
import { selectEntities } from '../database/rows';
import { NOTHING, sql } from '../database/sql';
import { retryLostRace } from '../database/transactions/retry';
import { Listeners } from '../deprecated/listeners';
import type { SaveTagDto } from './dto/save-tag.dto';
import { type TagDto, toTagDto } from './dto/tag.dto';
import type { TagsQueryDto } from './dto/tags-query.dto';
import { CHANGE_TAG, COUNT_UPCOMING } from './tag-hooks';
import { compareTagNames, distinctTagNames } from './tag-name';
import { Tag } from './tag.entity';

const TAGS_PER_INSERT = 1000;

@Injectable()
export class TagsService {
  /** @deprecated Use `@DuringChange('event.updated')`, which runs for each event that has the tag. */
  readonly beforeChange = new Listeners();

  constructor(
    @InjectRepository(Tag) private readonly tags: Repository<Tag>,
    private readonly log: ChangeRecorder,
    private readonly hooks: Hooks,
  ) {
    // A new tag is on no event yet, so creating a tag needs no entry in the log.
    log.guard(['tags'], 'change tags through TagsService', { allowsInserts: true });
  }

  async list({ sort, upcoming }: TagsQueryDto): Promise<Listing<TagDto>> {
    const direction = sort === '-id' ? 'DESC' : 'ASC';
    if (!upcoming) return listById(this.tags, toTagDto, { direction });
    const counts = (await this.hooks.of(COUNT_UPCOMING)[0]?.call()) ?? new Map<number, number>();
    const sign = direction === 'ASC' ? 1 : -1;
    const ids = [...counts.keys()].sort((a, b) => sign * (a - b));
    return {
      count: () => Promise.resolve(ids.length),
      page: async ([lastId] = [], limit) => {
        const rest = ids.filter((id) => lastId === undefined || sign * (id - lastId) > 0);
        const { items, next } = toPage(rest, limit, (id) => [id]);
        const tags = await this.tags.find({ where: { id: In(items) }, order: { id: direction } });
        return { items: tags.map((tag) => ({ ...toTagDto(tag), upcoming: counts.get(tag.id) })), next };
      },
    };
  }

  /** Using a new tag name creates the tag. This throws 403 if the caller may not create tags. */
  async assertMayUse(names: string[] | null | undefined, caller: Caller): Promise<void> {
    if (caller.mayCreate !== false || !names) return;
    if ((await this.findByNames(names)).length < distinctTagNames(names).length)
      assertMayCreate(caller, 'tags');
  }

  async findOne(id: number): Promise<TagDto> {
    return toTagDto((await this.tags.findOneBy({ id })) ?? notFound(id));
  }

  async findByNames(names: string[]): Promise<TagDto[]> {
    return sortedByName(await named(this.tags.manager, names)).map(toTagDto);
  }

  create({ name }: SaveTagDto): Promise<TagDto> {
    return retryLostRace(() =>
      this.tags.manager.transaction(async (tx) => {
        await this.refuseTaken(name);
        return toTagDto(await tx.save(Tag, columnsOf(name)));
      }),
    );
  }

  rename(id: number, { name }: SaveTagDto, caller: Caller): Promise<TagDto> {
    return retryLostRace(() =>
      this.tags.manager.transaction(async (tx) => {
        const tag = await this.lockToChange(tx, id, caller);
        if (name !== tag.name) {
          await this.refuseTaken(name, id);
          await this.change(tx, id, caller, () => tx.update(Tag, id, columnsOf(name)));
        }
        return toTagDto({ ...tag, name });
      }),
    );
  }

  remove(id: number, caller: Caller): Promise<void> {
    return this.tags.manager.transaction(async (tx) => {
      await this.lockToChange(tx, id, caller);
      await this.change(tx, id, caller, () => tx.delete(Tag, id));
    });
  }

  /** Reads the tag, and locks it against being renamed or deleted until the transaction ends. */
  async hold(tx: EntityManager, id: number): Promise<Tag> {
    return (await tx.findOne(Tag, { where: { id }, lock: rowLock(tx, 'pessimistic_read') })) ?? notFound(id);
  }

  /**
   * Locks the named tags, and creates the missing ones. Returns a function that maps a list of names to its
   * tags.
   */
  async holdOrCreate(tx: EntityManager, allNames: string[]): Promise<(names: string[]) => Tag[]> {
    const found = new Map<string, Tag>();
    // All writers insert in the same order, so that they cannot deadlock.
    for (let missing = distinctTagNames(allNames).sort(compareTagNames); missing.length > 0;) {
      for (const tag of await named(tx, missing, dialectOf(tx).forShare)) found.set(tag.foldedName, tag);
      missing = missing.filter((name) => !found.has(foldCase(name)));
      for (const names of chunks(missing, TAGS_PER_INSERT))
        await tx
          .createQueryBuilder()
          .insert()
          .into(Tag)
          .values(names.map(columnsOf))
          .orIgnore()
          .updateEntity(false)
          .execute();
    }
    return (names) => sortedByName(distinctTagNames(names).map((name) => present(found.get(foldCase(name)))));
  }

  private async change(
    tx: EntityManager,
    id: number,
    caller: Caller,
    work: () => Promise<unknown>,
  ): Promise<void> {
    const change = { tx, actorId: caller.person?.id, write: () => this.log.write(tx, work) };
    await this.beforeChange.call(id, change);
    const [events] = this.hooks.of(CHANGE_TAG);
    await (events ? events.call(id, change) : change.write());
  }

  private async lockToChange(tx: EntityManager, id: number, caller: Caller): Promise<Tag> {
    const tag =
      (await tx.findOne(Tag, { where: { id }, lock: rowLock(tx, 'pessimistic_write') })) ?? notFound(id);
    assertAdmin(caller, 'rename or delete a tag');
    return tag;
  }

  private async refuseTaken(name: string, ownId?: number): Promise<void> {
    const other = await this.tags.findOneBy({ foldedName: foldCase(name) });
    if (other && other.id !== ownId)
      throw new ConflictException(`tag ${other.id} has this name; use it, or choose another`);
  }
}

const columnsOf = (name: string): Omit<Tag, 'id'> => ({ name, foldedName: foldCase(name) });

const sortedByName = (tags: Tag[]): Tag[] => tags.sort((a, b) => compareTagNames(a.name, b.name));

/** This is hand-written SQL for speed, because it runs for every new event that has tags. */
async function named(db: EntityManager, names: string[], lock = NOTHING): Promise<Tag[]> {
  if (names.length === 0) return [];
  const isNamed = dialectOf(db).isIn(sql`t.folded_name`, names.map(foldCase));
  return selectEntities(db, Tag, 't', sql`FROM tags t WHERE ${isNamed} ${lock}`);
}

function notFound(id: number): never {
  throw new NotFoundException(`no tag has id ${id}`);
}
