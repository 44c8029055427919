# Do interior knots help when the link is not a polynomial?
models:
  wave: {formula: "3*sin(2*z1[t-1]) + 3*abs(z2[t-2])", noise: 0.5}
experiments:
  interior_knots:
    settings: low
    models: wave
    lengths: [500, 2000]
    methods: tssh
    degree: 3
    knots: [0, 1, 2, 4]
