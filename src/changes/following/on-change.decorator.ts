const FOLLOWERS = Symbol('followers of changes');

type Declared = [method: string, name: string][];

/**
 * Calls a provider's method with each `Change`: in order, at least once, and on one instance at a time.
 * If it throws, it gets the same change again. Its position is stored under `name`, from its first start on.
 */
export function OnChange(name: string): MethodDecorator {
  return (prototype, method) =>
    Reflect.defineMetadata(FOLLOWERS, [...followersOf(prototype), [method, name]], prototype);
}

export function followersOf(provider: unknown): Declared {
  const isObject = typeof provider === 'object' && provider !== null;
  return (isObject && (Reflect.getMetadata(FOLLOWERS, provider) as Declared | undefined)) || [];
}
