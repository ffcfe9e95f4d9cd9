export * from '../../deprecated/rules';
