export * from '../core/checks.js';
