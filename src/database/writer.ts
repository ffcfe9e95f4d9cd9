export { type Transaction, type UnitOfWork, Writer } from '../deprecated/writer';
