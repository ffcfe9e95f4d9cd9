import { type FindOptionsOrder, type FindOptionsWhere, LessThan, MoreThan, type Repository } from 'typeorm';
import { type Listing, toPage } from '../common/listing';

interface Options<Entity> {
  direction?: 'ASC' | 'DESC';
  /** Any one of these must hold. */
  anyOf?: FindOptionsWhere<Entity>[];
}

/** A repository's rows as a list that pages by id. */
export function listById<Entity extends { id: number }, Item>(
  repository: Repository<Entity>,
  toItem: (entity: Entity) => Item,
  { direction = 'ASC', anyOf = [{}] }: Options<Entity> = {},
): Listing<Item> {
  return {
    count: () => repository.countBy(anyOf),
    page: async ([lastId] = [], limit) => {
      const beyond = lastId === undefined ? {} : { id: (direction === 'ASC' ? MoreThan : LessThan)(lastId) };
      const where = anyOf.map((conditions) => ({ ...conditions, ...beyond }));
      const rows = await repository.find({
        where,
        order: { id: direction } as FindOptionsOrder<Entity>,
        take: limit + 1,
      });
      const { items, next } = toPage(rows, limit, ({ id }) => [id]);
      return { items: items.map(toItem), next };
    },
  };
}
