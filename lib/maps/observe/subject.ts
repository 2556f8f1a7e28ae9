export * from './map-description.js';
