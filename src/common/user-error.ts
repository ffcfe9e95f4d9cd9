/** A failure that the user can fix. Its message says how, holds no secret, and is shown without a stack trace. */
export class UserError extends Error {}

/** Returns a `UserError` in place of throwing it, for callers that collect problems. */
export function attempt<Result>(work: () => Result): Result | UserError {
  try {
    return work();
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  }
}

export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

const FILE_PROBLEMS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'it exists already',
  EISDIR: 'it is a folder, not a file',
  EACCES: 'this user is not permitted to use it',
  EPERM: 'this user is not permitted to use it',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be larger than this user may write',
};

export function fileProblem(error: unknown): string {
  const code = errorCode(error) ?? 'an unknown error';
  return FILE_PROBLEMS[code] ?? `it failed with ${code}`;
}
