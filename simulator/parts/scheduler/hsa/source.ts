export const SOURCE =
  'Balakrishnan, Devadas, Ehlert and Arvind, "Rate Guarantees and Overload Protection in Input-Queued Switches"';
