export * from './temporary-files';
