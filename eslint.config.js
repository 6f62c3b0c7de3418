import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

const forbid = (files, patterns, ignores = []) => ({
  files,
  ignores,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

const shells = {
  regex: '(^|/)(extension|cli)/|^vscode(-languageclient|$)',
  message: 'Imports run extension, cli -> language -> simulator.',
};
const language = {
  regex: '(^|/)language/|^(langium|vscode-)',
  message: 'The simulator knows nothing of the language.',
};
const node = { regex: '^node:', message: 'Models and reports also run in a browser.' };

export default defineConfig(
  { ignores: ['dist', '.workbench', '.cache', 'language/generated'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { rules: { eqeqeq: ['error', 'smart'], 'no-undef': 'off' } },
  {
    files: ['{cli,extension,language,simulator}/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  forbid(['language/**'], [shells]),
  forbid(['simulator/**'], [shells, language]),
  forbid(['simulator/**'], [shells, language, node], ['simulator/run/{worker,disk}.ts']),
  forbid(['cli/**'], [{ regex: '(^|/)extension/|^vscode', message: shells.message }]),
  forbid(['extension/**'], [{ regex: '(^|/)cli/', message: shells.message }]),
);
