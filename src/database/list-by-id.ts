import {
  type FindOperator,
  type FindOptionsOrder,
  type FindOptionsWhere,
  In,
  LessThan,
  MoreThan,
  type Repository,
} from 'typeorm';
import { type Listing, readInSlices, toPage } from '../common/listing';
import { textBytesOf } from './text-bytes';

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
  const order = { id: direction } as FindOptionsOrder<Entity>;
  const narrowed = (id: FindOperator<number> | undefined): FindOptionsWhere<Entity>[] =>
    anyOf.map((conditions) => ({ ...conditions, ...(id && { id }) }));
  const read = async (ids: number[]): Promise<Item[]> =>
    (await repository.find({ where: narrowed(In(ids)), order })).map(toItem);
  return {
    count: () => repository.countBy(anyOf),
    page: async ([lastId] = [], limit, maxBytes) => {
      const where = narrowed(
        lastId === undefined ? undefined : (direction === 'ASC' ? MoreThan : LessThan)(lastId),
      );
      const bytes = maxBytes && textBytesOf(repository.metadata, 'item');
      if (bytes) {
        const rows = await repository
          .createQueryBuilder('item')
          .select('item.id', 'id')
          .addSelect(bytes.text, 'bytes')
          .where(where)
          .orderBy('item.id', direction)
          .limit(limit + 1)
          .getRawMany<{ id: number; bytes: number }>();
        const { items, next } = toPage(rows, limit, ({ id }) => [id]);
        const [ids, sizes] = [items.map(({ id }) => id), items.map((row) => Number(row.bytes))];
        if (sizes.reduce((sum, size) => sum + size, 0) > maxBytes)
          return { ...(await readInSlices(ids, Math.max(...sizes), read)), next };
      }
      const rows = await repository.find({ where, order, take: limit + 1 });
      const { items, next } = toPage(rows, limit, ({ id }) => [id]);
      return { items: items.map(toItem), next };
    },
  };
}
