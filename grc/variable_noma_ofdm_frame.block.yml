id: variable_noma_ofdm_frame
label: OFDM Frame
category: '[NOMA]/OFDM'

flags: [show_id]

parameters:
- id: grid
  label: Grid
  dtype: string
  default: 11bd
  options: [11p, 11bd, nr30, nr60]
- id: tx_antennas
  label: Transmit Antennas
  dtype: int
  default: '1'
- id: symbols
  label: Data Symbols
  dtype: int
  default: '0'

value: ${ noma.ofdm.Frame(grid, tx_antennas, symbols or None) }

templates:
  imports: from gnuradio import noma
  var_make: self.${id} = ${id} = noma.ofdm.Frame(${grid}, ${tx_antennas}, ${symbols} or None)

documentation: |
  What an OFDM Modulator and its Demodulator must agree on. Name it by this ID in both, and
  give ID.grid to the Multipath Channel. A frame has ID.symbols data symbols in ID.samples.

  Grid: 11p, 11bd, nr30 or nr60; or a table, such as {like="11bd",period=5}.

  Data Symbols: in a frame, on each antenna. At 0 they fill whole periods of the grid.

file_format: 1
