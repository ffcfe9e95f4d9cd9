import type { EntityManager, EntityTarget, FindOptionsWhere, ObjectLiteral } from 'typeorm';

/** For upkeep, which mostly finds nothing, and should then take no write lock. */
export async function deleteIfAny<Entity extends ObjectLiteral>(
  db: EntityManager,
  entity: EntityTarget<Entity>,
  where: FindOptionsWhere<Entity>,
): Promise<void> {
  if (await db.existsBy(entity, where)) await db.delete(entity, where);
}
