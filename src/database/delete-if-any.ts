import type { EntityManager, EntityTarget, FindOptionsWhere, ObjectLiteral } from 'typeorm';

/** Looks before it deletes, so that upkeep which finds nothing takes no write lock. */
export async function deleteIfAny<Entity extends ObjectLiteral>(
  db: EntityManager,
  entity: EntityTarget<Entity>,
  where: FindOptionsWhere<Entity>,
): Promise<void> {
  if (await db.existsBy(entity, where)) await db.delete(entity, where);
}
