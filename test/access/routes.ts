import type { Service } from '../support/site';

/** Each route as `GET /api/events/:id`. It reads the router's own tree, so it also finds what OpenAPI does not show. */
export function routesOf({ app }: Service): string[] {
  const parents: string[] = [];
  return app
    .getHttpAdapter()
    .getInstance()
    .printRoutes()
    .split('\n')
    .flatMap((line) => {
      const [, indent = '', part = '', methods = ''] = /^(.*?)[├└]── (\S+)(?: \(([^)]*)\))?/.exec(line) ?? [];
      if (!part) return [];
      // Where routes call one parameter by several names, the tree has `:id|:eventId`.
      parents.splice(indent.length / 4, Infinity, part.replace(/\|:\w+/g, ''));
      return methods
        .split(', ')
        .filter((method) => method && method !== 'HEAD')
        .map((method) => `${method} ${parents.join('')}`);
    });
}
