import { formSurface } from './form.js';
import { initialFields, schemaOf } from './schema.js';

/**
 * Shows the form that a type would have. It can be tried, and saves nothing.
 * @param {import('../core/json.js').Doc} type
 */
export const formPreview = (type) => formSurface({ type, fields: initialFields(schemaOf(type)), may: () => true, changed() {} }).element;
